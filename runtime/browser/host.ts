/** The host for pages, workers, and any engine without Node's modules. */
import type { Finding } from '../contract/finding.js';
import { formatFinding } from '../contract/text/format.js';
import { createEngine } from '../engine.js';
import type { Engine } from '../engine.js';
import { errorAtBirth } from '../output/nan-error.js';
import type { Ledger, LiveFinding } from '../state/live-finding.js';
import { snapshotOf } from '../tracking/ledger.js';
import { captureMappedStack } from './fetched-stack.js';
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
  const shown = new Set<LiveFinding>();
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
    show(finding) {
      const print = (): void => {
        console.warn(formatFinding(snapshotOf(finding)));
        shown.add(finding);
        server.onShow?.();
      };
      if (finding.stack?.mapped) void finding.stack.mapped().then(print);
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
    shown: () => [...shown].filter((finding) => finding.ledger).map(snapshotOf),
  };
}
