/** The engine of the realm that the tests run in. The module for Node or for a browser has started it. */
import { GLOBAL_NAME } from '../../runtime/contract/site.js';
import type { SharedTestingEngine } from '../../runtime/node/testing/test-ledgers.js';

export const engine = Reflect.get(globalThis, GLOBAL_NAME) as Omit<SharedTestingEngine, 'nodeTesting'>;
export const { testing } = engine;
