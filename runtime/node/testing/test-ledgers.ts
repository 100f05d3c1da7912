/** What the setup files of the test runners need of the engine: a ledger for each test, and one for the rest of the file. */
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Finding, Mode, Settings } from '../../contract/finding.js';
import { merge } from '../../contract/report.js';
import { isUnhandled } from '../../contract/verdict.js';
import type { Engine } from '../../engine.js';
import type { Shared } from '../../global-engine.js';
import { host } from '../../state/host.js';
import type { Ledger } from '../../state/live-finding.js';
import { settings, suggest } from '../../state/settings.js';
import { announce, callListeners } from '../../tracking/announce.js';
import { currentLedger, findingsIn, root, snapshotOf } from '../../tracking/ledger.js';
import { builtIn, path } from '../borrowed.js';
import { placeFramesWith } from '../mapped-stack.js';
import type { PlaceFrame } from '../mapped-stack.js';
import { projectRoot, session } from '../reporting/session.js';
import { expectCheckedIn, expectInside, expectMatched, wasAsserted } from './asserted.js';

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

export type SharedTestingEngine = Shared<TestingEngine>;
export type { Ledger };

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
  for (const [key, finding] of from.findings) {
    finding.ledger = to;
    to.findings.set(to.findings.has(key) ? `${key}:${finding.id}` : key, finding);
  }
  from.findings.clear();
}

const openIn = (parent: Ledger | undefined): Ledger => ({ purpose: 'collect', findings: new Map(), stops: true, parent });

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
  for (const finding of ledger.findings.values()) if (isUnhandled(finding)) announce(finding);
  callListeners();
  ledger.closed = true;
  // Each storage that stays enabled slows every promise of the worker, which may run thousands of files.
  if (ledger === file) ledgers!.disable();
  return host.copyOut([...ledger.findings.values()].map((finding) => ({ finding: snapshotOf(finding), asserted: wasAsserted(finding) })));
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
