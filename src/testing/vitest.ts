/** `nantrace/vitest`: a setup file. Vitest runs it again for each test file. */
import { isMainThread } from 'node:worker_threads';
import * as vitest from 'vitest';
import type { Cause } from '../../runtime/contract/finding.js';
import type { Ledger } from '../../runtime/node/testing/test-ledgers.js';
import { engine, testing } from './test-engine.js';
import { COMPARED_WITH, matchers, noteComparison } from './matchers.js';
import type { WantedNaN } from './wanted.js';
import { dropOwnFrames, endUnfinished, watchFile } from './watch.js';

declare module 'vitest' {
  // Vitest 4 and 5 give this interface different type parameters, and only a declaration with none fits both.
  interface Matchers {
    /** Calls the function, which must make an unhandled NaN or return one. Await it for an async function. */
    toProduceNaN(wanted?: WantedNaN | Cause | (string & {}) | RegExp): void | Promise<void>;
    /** The value is a NaN or an Invalid Date, or holds one at any depth. */
    toContainNaN(): void;
  }
}

interface WorkerState {
  filepath: string;
  config: { root: string; name?: string };
  onCleanup(listener: () => void): void;
}

const { afterAll, aroundAll, aroundEach, beforeEach, chai, expect } = vitest;
const worker = (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__!;

const noting = (comparedWith: (given: unknown[]) => unknown) => (original?: (...given: unknown[]) => unknown) =>
  function (this: object, ...given: unknown[]) {
    if (!chai.util.flag(this, 'negate')) noteComparison(chai.util.flag(this, 'object'), comparedWith(given));
    return original!.apply(this, given);
  };

function watchAssertions(): void {
  expect.addEqualityTesters([noteComparison]);
  for (const [name, comparedWith] of Object.entries(COMPARED_WITH)) chai.Assertion.overwriteMethod(name, noting(comparedWith));
  // `to.be.NaN` and `assert.isNaN`
  chai.Assertion.overwriteProperty('NaN', noting(COMPARED_WITH.toBeNaN));
}

// Without isolation the files of a worker share one `expect`.
if (!('toContainNaN' in chai.Assertion.prototype)) watchAssertions();
expect.extend(matchers);

const watch = watchFile({
  path: worker.filepath,
  root: worker.config.root,
  project: worker.config.name ?? '',
  process,
  runnerPid: isMainThread ? process.ppid : process.pid,
});
worker.onCleanup(() => endUnfinished(process));

/** @param earlier How many errors the test's earlier tries have left. */
function endTest(task: vitest.RunnerTestCase, ledger: Ledger, earlier: number): void {
  const errors = task.result?.errors?.slice(earlier) ?? [];
  errors.forEach(dropOwnFrames);
  const error = watch.endTest({
    name: task.fullTestName ?? task.name,
    ledger,
    failures: errors.map(({ message }) => String(message)),
    warnsOnly: task.fails || task.result?.state === 'skip',
  });
  if (!error) return;
  if (errors.length === 0) throw error;
  // These are Vitest's own copies. A further error would be the one that a condition for retrying looks at.
  const [first] = errors;
  const message = `${first.message}\n\n${error.message}`;
  first.stack &&= first.stack.includes(first.message)
    ? first.stack.replace(first.message, () => message)
    : `${error.message}\n${first.stack}`;
  first.message = message;
}

function startTest(task: vitest.RunnerTestCase): { ledger: Ledger; end(): void } {
  const ledger = testing.openTest();
  const earlier = task.result?.errors?.length ?? 0;
  return { ledger, end: () => endTest(task, ledger, earlier) };
}

// Vitest reads the parameters of a hook for the fixtures that it wants, so the context is destructured.
if (aroundEach) {
  aroundEach(async (runTest, { task }) => {
    const { ledger, end } = startTest(task);
    await engine.runIn(ledger, runTest);
    end();
  });
  aroundAll(async (runFile) => {
    await runFile();
    watch.endFile();
  });
} else {
  // Vitest 4.0 has no hook round a test, but calls the first one straight from the function that runs the test.
  beforeEach(({ task, onTestFinished }) => {
    const { ledger, end } = startTest(task);
    engine.nodeTesting.enter(ledger);
    onTestFinished(end);
  });
  afterAll(() => watch.endFile());
}
