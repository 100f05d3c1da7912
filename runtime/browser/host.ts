/** The host for pages, workers, and any engine without Node's modules. */
import { createEngine } from '../engine.js';
import type { Engine } from '../engine.js';
import type { Finding } from '../finding.js';
import { formatFinding } from '../format.js';
import { findingOf } from '../ledger.js';
import type { Entry, Ledger } from '../ledger.js';
import { errorAtBirth } from '../nan-error.js';
import { captureMappedStack } from './frames.js';
import { server } from './server.js';
import type { Server } from './server.js';

const { parse, stringify } = JSON;
const { setTimeout, crypto } = globalThis as Partial<typeof globalThis>;

export interface BrowserEngine extends Engine {
  connect(server: Server): void;
  /** The findings that have gone to the console and are not forgotten, as they are now. */
  shown(): Finding[];
}

export function createBrowserEngine(): BrowserEngine {
  const shown = new Set<Entry>();
  // Nothing follows asynchronous work here, so a ledger takes every birth until it is closed.
  let opened: Ledger | undefined;
  const engine = createEngine({
    mayBeProxy: () => true,
    mayScan: () => true,
    mayBeDate: (value) => typeof value === 'object',
    mayBeCollection: () => true,
    isPromise: () => false,
    random: () => crypto?.getRandomValues(new Uint32Array(1))[0] ?? Date.now() >>> 0,
    // A worklet has no timers.
    afterTask: (callback) => void (setTimeout ? setTimeout(callback) : Promise.resolve().then(callback)),
    captureStack: captureMappedStack,
    copyOut: (data) => data && parse(stringify(data)),
    errorFor: errorAtBirth,
    show(entry) {
      const print = (): void => {
        console.warn(formatFinding(findingOf(entry)));
        shown.add(entry);
        server.onShow?.();
      };
      if (entry.stack?.mapped) void entry.stack.mapped().then(print);
      else print();
    },
    warn: (message) => console.warn(`nantrace: ${message}`),
    runIn(ledger, action) {
      opened = ledger;
      return action();
    },
    currentLedger: () => opened,
  });
  return {
    ...engine,
    connect: (given) => Object.assign(server, given),
    shown: () => [...shown].filter((entry) => entry.ledger).map(findingOf),
  };
}
