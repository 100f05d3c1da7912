/** Keeps the spool and the JSON report up to date, and concludes the run at exit. */
import type { Finding } from '../../contract/finding.js';
import { merge } from '../../contract/report.js';
import { fails, rank } from '../../contract/verdict.js';
import { host } from '../../state/host.js';
import type { LiveFinding } from '../../state/live-finding.js';
import { settings } from '../../state/settings.js';
import { endTask } from '../../tracking/announce.js';
import { findingsIn, root, snapshotOf } from '../../tracking/ledger.js';
import { addListener, fs, process } from '../borrowed.js';
import { projectRoot, session } from './session.js';
import { dropSpooled, readSpool, writeReport, writeSpooled } from './spool.js';
import { createPrinter, summaryOf, warn, writeLine } from './terminal.js';

/** Changes that are not urgent, such as a count going up, are saved at most this often. */
const SAVE_EVERY_MS = 100;

const unsaved = new Set<LiveFinding>();
const due = new WeakSet<LiveFinding>();
const spooledAs = new Map<LiveFinding, string>();
/** What the other threads and processes found, kept for after the spool has gone. */
let others: Finding[] = [];
let writer: string | undefined;
let saveIsScheduled = false;
let lastSave = 0;
let watchingExit = false;
let concluded = false;
let awaitsLastWord = false;
let lastSummary = '';
let failedToSave = false;
let later: (callback: () => void, milliseconds: number) => void;

export function prepareReporting(schedule: typeof later): void {
  later = schedule;
}

const isExiting = (): boolean => (process as { _exiting?: boolean })._exiting === true;

function gather(): Finding[] {
  if (session.spool && !concluded) others = readSpool(session.spool).map(({ finding }) => finding);
  return rank(merge([...findingsIn(root), ...others]));
}

function spool(folder: string, finding: LiveFinding): void {
  writer ??= `${process.pid}-${host.random()}`;
  if (!spooledAs.has(finding)) spooledAs.set(finding, `${Date.now()}-${writer}-${`${finding.id}`.padStart(8, '0')}`);
  writeSpooled(folder, spooledAs.get(finding)!, {
    finding: snapshotOf(finding),
    due: due.has(finding),
    silent: settings.mode === 'silent',
  });
}

function save(): void {
  lastSave = Date.now();
  try {
    if (session.concludes) {
      if (session.json) writeReport(session.json, gather());
    } else if (session.spool) {
      for (const finding of unsaved) if (finding.ledger === root) spool(session.spool, finding);
    }
  } catch (error) {
    // A process that outlives the run finds the spool gone, and reports for itself from then on.
    if (!session.concludes && (error as NodeJS.ErrnoException).code === 'ENOENT')
      Object.assign(session, { spool: undefined, prints: true });
    else if (!failedToSave) warn(`cannot save the report: ${(error as Error).message}`);
    failedToSave = true;
  }
  unsaved.clear();
}

function conclude(): void {
  endTask();
  save();
  const findings = session.concludes ? gather() : undefined;
  concluded = true;
  if (!findings) return;
  if (session.spool) fs.rmSync(session.spool, { recursive: true, force: true });
  const summary =
    session.prints && settings.mode !== 'silent' && findings.length > 0
      ? summaryOf(findings, { showsAll: settings.all ? undefined : '--all' }, projectRoot())
      : '';
  if (summary !== lastSummary) writeLine(summary);
  lastSummary = summary;
  if (session.fail && !process.exitCode && findings.some(fails)) process.exitCode = 1;
}

/**
 * Concludes once more, after the program's own exit listeners. No listener can be added by now, but
 * a natural end still runs microtasks, and `process.exit` goes on to `reallyExit`.
 */
function haveLastWord(): void {
  if (awaitsLastWord) return;
  awaitsLastWord = true;
  const finish = (): void => {
    if (awaitsLastWord) conclude();
    awaitsLastWord = false;
  };
  void Promise.resolve().then(finish);
  const exiting = process as unknown as { reallyExit(code: unknown): void };
  const { reallyExit } = exiting;
  Reflect.set(exiting, 'reallyExit', (code: unknown) => {
    finish();
    reallyExit.call(process, code || process.exitCode || 0);
  });
}

export function watchExit(): void {
  if (watchingExit) return;
  watchingExit = true;
  // A listener that is added while the process exits would never be called.
  concluded = isExiting();
  // `newListener` would run code of the program's.
  const events = (process as { _events?: { newListener?: unknown } })._events ?? {};
  const { newListener } = events;
  if (newListener) events.newListener = undefined;
  Reflect.apply(addListener, process, ['exit', conclude]);
  if (newListener) events.newListener = newListener;
}

export function changed(finding: LiveFinding, urgent: boolean): void {
  watchExit();
  unsaved.add(finding);
  if (urgent) save();
  if (concluded) {
    haveLastWord();
    // After an uncaught error there is no last word.
    if (process.exitCode && finding.escaped && !due.has(finding) && settings.mode !== 'silent') show(finding);
  } else if (!saveIsScheduled && unsaved.size > 0) {
    saveIsScheduled = true;
    later(
      () => {
        saveIsScheduled = false;
        save();
      },
      lastSave + SAVE_EVERY_MS - Date.now(),
    );
  }
}

export function show(finding: LiveFinding): void {
  if (concluded && finding.escaped && due.has(finding)) return;
  due.add(finding);
  if (!session.prints) {
    unsaved.add(finding);
    save();
  }
  if (session.prints) createPrinter(projectRoot())([snapshotOf(finding)]);
}

export function cleared(): void {
  for (const [finding, name] of spooledAs) {
    if (finding.ledger === root) continue;
    spooledAs.delete(finding);
    if (session.spool) dropSpooled(session.spool, name);
  }
  save();
}
