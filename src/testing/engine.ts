/** The engine of the realm that the tests run in. */
import type { TestingEngine } from '../../runtime/node/testing.js';
import type { Shared } from '../../runtime/shared.js';
import { GLOBAL_NAME } from '../../runtime/site.js';
import { loadLate, ownFile } from '../own-files.js';

const existing = (): Shared<TestingEngine> | undefined =>
  (globalThis as Record<string, unknown>)[GLOBAL_NAME] as Shared<TestingEngine> | undefined;

// By its path, because under jsdom a runner resolves the package's name to the runtime for browsers.
if (!existing()) loadLate(ownFile('runtime.cjs'));
if (!existing()?.testing)
  throw new Error('nantrace: its runtime for browsers is loaded already; list its setup file before the other setup files');

export const engine = existing()!;
export const { testing } = engine;
