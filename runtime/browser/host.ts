/** The host for pages, workers, and any engine without Node's modules. */
import { createEngine } from '../engine.js';
import type { Engine } from '../engine.js';
import { formatFinding } from '../format.js';
import { findingOf } from '../ledger.js';
import type { Ledger } from '../ledger.js';
import { errorAtBirth } from '../nan-error.js';
import { captureMappedStack } from './frames.js';

const { parse, stringify } = JSON;
const { setTimeout, crypto } = globalThis;

export function createBrowserEngine(): Engine {
  // Nothing follows asynchronous work here, so a ledger takes every birth until it is closed.
  let opened: Ledger | undefined;
  return createEngine({
    mayBeProxy: () => true,
    mayScan: () => true,
    mayBeDate: (value) => typeof value === 'object',
    mayBeCollection: () => true,
    isPromise: () => false,
    random: () => crypto?.getRandomValues(new Uint32Array(1))[0] ?? Date.now() >>> 0,
    afterTask: (callback) => void setTimeout(callback),
    captureStack: captureMappedStack,
    copyOut: (data) => data && parse(stringify(data)),
    errorFor: errorAtBirth,
    show(entry) {
      const print = (): void => console.warn('%s', formatFinding(findingOf(entry)));
      if (entry.stack?.mapped) void entry.stack.mapped().then(print);
      else print();
    },
    warn: (message) => console.warn('%s', `nantrace: ${message}`),
    runIn(ledger, action) {
      opened = ledger;
      return action();
    },
    currentLedger: () => opened,
  });
}
