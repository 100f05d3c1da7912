/** `nantrace/vitest`: a setup file, for Node and for browser mode. Vitest runs it again for each test file. */
import * as vitest from 'vitest';
import type { Cause } from '../../runtime/contract/finding.js';
import type { WantedNaN } from './wanted.js';

declare module 'vitest' {
  // Vitest 4 and 5 give this interface different type parameters, and only a declaration with none fits both.
  interface Matchers {
    /** Calls the function, which must make an unhandled NaN or return one. Await it for an async function. */
    toProduceNaN(wanted?: WantedNaN | Cause | (string & {}) | RegExp): void | Promise<void>;
    /** The value is a NaN or an Invalid Date, or holds one at any depth. */
    toContainNaN(): void;
  }
}

// Vitest resolves a setup file in Node even for a browser, so no condition in `exports` can make this choice.
const part = '__vitest_browser__' in globalThis ? './vitest-browser.mjs' : './vitest-node.mjs';
const { setUp } = (await import(/* @vite-ignore */ part)) as { setUp(api: typeof vitest): void };
// Only in the setup file itself is `vitest` sure to be the copy that is running.
setUp(vitest);
