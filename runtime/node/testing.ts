/** What the setup files of the test runners need of the engine: a ledger for each test, and one for the rest of the file. */
import type { AsyncLocalStorage } from 'node:async_hooks';
import { announce, callListeners } from '../announce.js';
import type { Engine } from '../engine.js';
import type { Finding, Mode, Settings } from '../finding.js';
import { host } from '../host.js';
import { currentLedger, findingOf, findingsIn, isUnhandled, root } from '../ledger.js';
import type { Ledger } from '../ledger.js';
import { merge } from '../report.js';
import { settings, suggest } from '../settings.js';
import { expectCheckedIn, expectInside, expectMatched, wasAsserted } from './asserted.js';
import { placeFramesWith } from './frames.js';
import type { PlaceFrame } from './frames.js';
import { builtIn, path } from './outside.js';
import { projectRoot, session } from './session.js';

export interface TestFileStart {
  /** The folder that positions are relative to. */
  root: string;
  ownFolder: string;
  placeFrame: PlaceFrame;
  /** The settings of the command that runs the tests. */
  settings?: Settings;
}

export interface TestFinding {
  finding: Finding;
  /** The test asserted on it. */
  asserted: boolean;
}

export interface Testing {
  /** From now on the engine reports nothing itself, and births outside every test go to the ledger that this gives. */
  startFile(start: TestFileStart): Ledger;
  openTest(): Ledger;
  /** Like `runIn`, for the rest of the async function that is running. */
  enter(ledger: Ledger): void;
  /** Closes the ledger of a test or of a file. */
  finish(ledger: Ledger): TestFinding[];
  /** Moves the findings of a closed ledger to the current one. */
  keep(ledger: Ledger): void;
  expectCheckedIn: typeof expectCheckedIn;
  expectInside: typeof expectInside;
  expectMatched: typeof expectMatched;
  /** `mode` is there only if the user has called `configure` with one. */
  choices(): { mode?: Mode; all: boolean; json?: string };
}

export interface TestingEngine extends Engine {
  testing: Testing;
  placeFramesWith: typeof placeFramesWith;
}

let file: Ledger | undefined;
let ledgers: AsyncLocalStorage<Ledger> | undefined;
let chosenMode: Mode | undefined;
let json: string | undefined;

function takeOver(): AsyncLocalStorage<Ledger> {
  const storage = new (builtIn('node:async_hooks').AsyncLocalStorage)<Ledger>();
  host.runIn = (ledger, action) => storage.run(ledger, action);
  host.currentLedger = () => storage.getStore() ?? file;
  // Every worker would write its own findings over those of the others.
  if (!session.spool) {
    json = session.json;
    Object.assign(session, { concludes: false, json: undefined });
  }
  host.adopt = (build) => void (json ??= build.json && path.resolve(projectRoot(), build.json));
  return storage;
}

function move(from: Ledger, to: Ledger): void {
  for (const [key, entry] of from.entries) {
    entry.ledger = to;
    to.entries.set(to.entries.has(key) ? `${key}:${entry.id}` : key, entry);
  }
  from.entries.clear();
}

const openIn = (parent: Ledger | undefined): Ledger => ({ purpose: 'collect', entries: new Map(), stops: true, parent });

function startFile(start: TestFileStart): Ledger {
  Object.assign(session, { root: start.root, ownFolder: start.ownFolder });
  placeFramesWith(start.placeFrame);
  suggest(start.settings ?? {});
  ledgers ??= takeOver();
  const ledger = openIn(undefined);
  // A worker may go on to another file, and what the last one left running goes on with it.
  if (file) file.parent = ledger;
  // What the root has at first was born in an earlier setup file.
  else move(root, ledger);
  host.cleared?.();
  return (file = ledger);
}

function finish(ledger: Ledger): TestFinding[] {
  for (const entry of ledger.entries.values()) if (isUnhandled(entry)) announce(entry);
  callListeners();
  ledger.closed = true;
  // Each storage that stays enabled slows every promise of the worker, which may run thousands of files.
  if (ledger === file) ledgers!.disable();
  return host.copyOut([...ledger.entries.values()].map((entry) => ({ finding: findingOf(entry), asserted: wasAsserted(entry) })));
}

/** The ledgers of the running test and of its file, outermost first. */
function ledgersOfTest(): Ledger[] {
  const found: Ledger[] = [];
  for (let ledger: Ledger | undefined = currentLedger(); ledger; ledger = ledger.parent)
    if (ledger.stops && !ledger.closed) found.unshift(ledger);
  return found;
}

export function withTesting(engine: Engine): TestingEngine {
  return {
    ...engine,
    configure(changes) {
      chosenMode = changes.mode ?? chosenMode;
      engine.configure(changes);
    },
    findings: () => (file ? host.copyOut(merge([root, ...ledgersOfTest()].flatMap(findingsIn))) : engine.findings()),
    forget(files) {
      // A `reset` between tests must not drop what was born at import time.
      const innermost = ledgersOfTest().pop();
      if (innermost && !files) move(innermost, root);
      engine.forget(files);
    },
    placeFramesWith,
    testing: {
      startFile,
      openTest: () => openIn(file),
      enter: (ledger) => ledgers!.enterWith(ledger),
      finish,
      keep: (ledger) => move(ledger, currentLedger()),
      expectCheckedIn,
      expectInside,
      expectMatched,
      choices: () => ({ mode: chosenMode, all: settings.all, json }),
    },
  };
}
