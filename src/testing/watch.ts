/** Watches one test file, and decides what becomes of the findings of each test. Both runners are shells round this. */
import { join } from 'node:path';
import type { Finding, Mode } from '../../runtime/contract/finding.js';
import { keyOf, merge } from '../../runtime/contract/report.js';
import { formatPosition, printable } from '../../runtime/contract/text/format.js';
import { rank } from '../../runtime/contract/verdict.js';
import { connect } from '../../runtime/node/borrowed.js';
import { projectPath, spoolQuietly, warn, writeLine } from '../../runtime/node/for-tools.js';
import type { Ledger, TestFinding } from '../../runtime/node/testing/test-ledgers.js';
import { settingsOf } from '../project/options.js';
import { OWN_FOLDER } from '../project/own-files.js';
import { RUN_VARIABLE } from '../project/run.js';
import type { Run } from '../project/run.js';
import { runnersPlacement } from './runner-placement.js';
import { contribute } from './save.js';
import { engine, testing } from './test-engine.js';

export interface TestFile {
  /** Absolute paths. */
  path: string;
  root: string;
  /** Tells apart the projects of a workspace, which may share a file. */
  project: string;
  /** The real one, where the tests see a copy. */
  process: NodeJS.Process;
  runnerPid: number;
}

export interface EndedTest {
  name: string;
  ledger: Ledger;
  /** The messages of its own failures. */
  failures: string[];
  /** It cannot be failed: it was skipped, or is meant to fail. */
  warnsOnly?: boolean;
}

export interface Watch {
  /** Gives the error that the test is to fail with or, if it has failed already, is to show as well. */
  endTest(test: EndedTest): Error | undefined;
  /** Saves the file's findings, and throws for the births outside every test. */
  endFile(this: void): void;
}

const MODE_VARIABLE = 'NANTRACE_MODE';
const MODES: Mode[] = ['warn', 'silent', 'throw', 'break'];
/** A message shows this many findings in full, and gives the others a line each. */
const MAX_IN_FULL = 5;

function modeIn(env: NodeJS.ProcessEnv): Mode | undefined {
  const mode = (env[MODE_VARIABLE] || undefined) as Mode | undefined;
  if (mode && !MODES.includes(mode))
    throw new TypeError(`nantrace: ${MODE_VARIABLE} must be one of ${MODES.join(', ')}, not ${JSON.stringify(mode)}`);
  return mode;
}

const isUnhandled = ({ status }: Finding): boolean => status === 'unhandled';

const headline = ({ origin, cause }: Finding): string => `${cause === 'infinity' ? 'Infinity' : 'NaN'} born at ${formatPosition(origin)}`;

export const listFindings = (findings: Finding[]): string =>
  findings.map((finding, index) => (index < MAX_IN_FULL ? engine.format(finding) : headline(finding))).join('\n\n');

const unhandledCount = ({ length }: Finding[]): string => (length === 1 ? 'An unhandled NaN was' : `${length} unhandled NaNs were`);

/** Takes the frames of nantrace's wrappers out of the stack of a test's own error. */
export function dropOwnFrames(error: { stack?: unknown }): void {
  if (typeof error.stack !== 'string') return;
  const folders = [OWN_FOLDER, OWN_FOLDER.replaceAll('\\', '/'), 'nantrace:runtime:'];
  const lines = error.stack.split('\n');
  const kept = lines.filter((line) => !(/^\s+at /.test(line) && folders.some((folder) => line.includes(folder))));
  if (kept.length < lines.length) Reflect.set(error, 'stack', kept.join('\n'));
}

/** Kept on the real process, which outlives the sandbox of a file. */
const UNFINISHED = Symbol.for('nantrace.unfinishedTestFile');
type Worker = NodeJS.Process & { [UNFINISHED]?: { end?(): void } };

/** A runner calls no hook of a file that throws while it loads, or that has no test to run. */
export function endUnfinished(worker: Worker): void {
  worker[UNFINISHED]?.end?.();
}

function unfinishedIn(worker: Worker): { end?(): void } {
  if (!worker[UNFINISHED]) {
    Object.defineProperty(worker, UNFINISHED, { value: {} });
    worker.on('exit', () => endUnfinished(worker));
  }
  return worker[UNFINISHED]!;
}

export function watchFile(file: TestFile): Watch {
  const { env, getBuiltinModule } = file.process;
  endUnfinished(file.process);
  connect({ process: file.process, getBuiltinModule });
  const name = projectPath(file.root, file.path);
  const run = env[RUN_VARIABLE] ? (JSON.parse(env[RUN_VARIABLE]) as Run) : undefined;
  const givenMode = modeIn(env);
  const settings = { ...(run && settingsOf(run.options)), ...(givenMode && { mode: givenMode }) };
  engine.nodeTesting.takeOver({ root: file.root, ownFolder: OWN_FOLDER, placeFrame: runnersPlacement() });
  const outside = testing.openFile(settings);
  const warnedOf = new Set<string>();
  let all: Finding[] = [];

  function printWarning(where: string, findings: Finding[]): void {
    const texts = findings.map((finding) => {
      const key = keyOf(finding.origin, finding.cause);
      const text = warnedOf.has(key) ? `${headline(finding)}, as above` : engine.format(finding);
      warnedOf.add(key);
      return text;
    });
    writeLine(`nantrace: in ${printable(where)}\n${texts.join('\n\n')}\n`);
  }

  /** The stack is the line of the test file that led to the first finding, so that the runner shows that line. */
  function errorWith(title: string, findings: Finding[]): Error {
    const error = new engine.NaNError(`${title}\n\n${listFindings(findings)}\n`, findings);
    const frame = findings[0].stack.find((position) => position.file === name);
    error.stack = `${error.name}: ${error.message}${frame ? `\n    at ${join(file.root, name)}:${frame.line}:${frame.column}` : ''}`;
    return error;
  }

  /** A test that has failed may have done so over a NaN that it asserted on, or checked with `Number.isFinite`. */
  const mayExplainFailure = ({ finding, asserted }: TestFinding): boolean =>
    asserted || isUnhandled(finding) || finding.trail.some((step) => step.kind === 'check' && step.file === name);

  function judge({ name: testName, ledger, failures, warnsOnly }: EndedTest, place: string): Error | undefined {
    // In a test that has failed, the check may be what failed it.
    if (failures.length === 0) testing.expectCheckedIn(ledger, name);
    const found = testing.finish(ledger);
    const findings = rank(merge(found.map(({ finding }) => finding)));
    all = merge([...all, ...findings]);
    const { mode = givenMode, all: showsHandled } = testing.choices();
    if (mode === 'silent') return undefined;

    if (failures.length > 0) {
      const isTold = (finding: Finding): boolean =>
        failures.some((text) =>
          text
            .split(headline(finding))
            .slice(1)
            .some((rest) => !/^\d/.test(rest)),
        );
      const relevant = found.filter((each) => showsHandled || mayExplainFailure(each)).map(({ finding }) => finding);
      const untold = rank(merge(relevant)).filter((finding) => !isTold(finding));
      return untold.length > 0
        ? errorWith(`${untold.length === 1 ? 'A NaN was' : `${untold.length} NaNs were`} born ${place}.`, untold)
        : undefined;
    }
    const failing = mode === 'warn' || warnsOnly ? [] : findings.filter(isUnhandled);
    const warnings = findings.filter((finding) => !failing.includes(finding) && (showsHandled || isUnhandled(finding)));
    if (warnings.length > 0) printWarning(testName ? `${name} > ${testName}` : name, warnings);
    return failing.length > 0 ? errorWith(`${unhandledCount(failing)} born ${place}.`, failing) : undefined;
  }

  function save(): void {
    const json = engine.nodeTesting.json();
    try {
      if (run?.spool) spoolQuietly(run.spool, all);
      if (json) contribute({ json, root: file.root, runnerPid: file.runnerPid, key: `${file.project}:${file.path}`, findings: all });
    } catch (error) {
      warn(`cannot save the report: ${(error as Error).message}`);
    }
  }

  const unfinished = unfinishedIn(file.process);
  function endFile(warnsOnly: boolean): void {
    unfinished.end = undefined;
    const error = judge(
      { name: '', ledger: outside, failures: [], warnsOnly },
      `outside the tests of ${printable(name)}: at import time, in a hook, or after its test had ended`,
    );
    engine.nodeTesting.rest();
    save();
    if (error) throw error;
  }
  unfinished.end = () => endFile(true);

  return { endTest: (test) => judge(test, 'in this test'), endFile: () => endFile(false) };
}
