/** A NaN that a test asserts on was expected. */
import { awake, isAtRest } from '../birth.js';
import { birthOf } from '../dates.js';
import type { Step } from '../finding.js';
import { host } from '../host.js';
import { infer } from '../infer.js';
import { currentLedger } from '../ledger.js';
import type { Entry, Ledger } from '../ledger.js';
import { findNaNs } from '../scan.js';
import { tagsAreOn } from '../tag.js';

const asserted = new WeakSet<Entry>();

export const wasAsserted = (entry: Entry): boolean => asserted.has(entry);

const hasLeaked = ({ trail }: Entry): boolean => trail.some(({ kind }) => kind === 'leak');

const spreadsOf = ({ trail }: Entry): string[] =>
  trail.filter(({ kind }) => kind === 'spread').map(({ file, line, column, expression }) => `${file}:${line}:${column}:${expression}`);

/** Settles the births so far. A later birth at the same origin needs an assertion of its own. */
function settle(entry: Entry): void {
  asserted.add(entry);
  entry.unchecked = 0;
  entry.escaped = false;
}

/** Where NaNs meet, as in `dx * dx + dy * dy`, the result has the tag of one but stands for them all. */
function settleWithJoined(first: Entry): void {
  const joined = new Set([first]);
  const others = [...new Set([first.ledger!, currentLedger()])].flatMap(({ entries }) => [...entries.values()]);
  for (const entry of joined) {
    settle(entry);
    const spreads = spreadsOf(entry);
    for (const other of others) if (!hasLeaked(other) && spreadsOf(other).some((spread) => spreads.includes(spread))) joined.add(other);
  }
}

/** `expect(Number.isNaN(total)).toBe(true)` shows the runner only a boolean, but leaves a check on the trail. */
export function expectCheckedIn(ledger: Ledger, testFile: string): void {
  // The body of a test has no name, and a function with one may be the code under test.
  const isAssertion = (step: Step): boolean =>
    step.kind === 'check' && step.file === testFile && !step.function && /\bisNaN\(/.test(step.expression);
  for (const entry of ledger.entries.values()) if (entry.trail.some(isAssertion)) settleWithJoined(entry);
}

function expectOne(nan: number | Date): void {
  const known = birthOf(nan);
  const birth = known ?? infer();
  const entry = birth && awake(birth).entry;
  if (entry?.ledger) settleWithJoined(entry);
  // Without tags nothing tells which of the NaNs that are still about this one is.
  if (!known && !tagsAreOn()) for (const other of currentLedger().entries.values()) if (!hasLeaked(other)) settle(other);
}

/** Expects the NaNs and Invalid Dates at any depth of `value`. */
export function expectInside(value: unknown): void {
  findNaNs(value, { enters: host.mayScan, collections: true, limit: Infinity }, expectOne);
}

/** A test file that is not traced gives its written NaNs no tag. */
function isWritten(nan: number | Date): boolean {
  const birth = birthOf(nan);
  return !birth?.entry || isAtRest(birth.entry);
}

/** An assertion has matched two NaNs. Two that were both computed are equal by accident, and stay findings. */
export function expectMatched(one: number | Date, other: number | Date): void {
  const both = [one, other];
  // There is no way to write an Invalid Date but to make one.
  if (typeof one === 'object') return both.forEach(expectOne);
  const computed = both.filter((nan) => !isWritten(nan));
  if (computed.length < 2) expectOne(computed.length > 0 ? computed[0] : one);
}
