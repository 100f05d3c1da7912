/** Whether a NaN is handled, and which finding comes first. docs/following.md has the same rules in words. */
import type { Finding } from './finding.js';
import { firstLeakIn, packageAt } from './report.js';
import type { SinkKind } from './site.js';

export const OPEN = 0;
export const CHECKED = 1;
export const ESCAPED = 2;
/** In a variable from which it cannot go anywhere unseen. It counts as handled until it is used. */
export const CONFINED = 3;
/** What has become of one birth. The first check or escape decides it. */
export type Fate = typeof OPEN | typeof CHECKED | typeof ESCAPED | typeof CONFINED;

/** What has become of the births of one finding. */
export interface Tally {
  /** Births that have been neither checked nor let out yet. */
  unchecked: number;
  /** Some birth leaked, or spread out of its function, before any check. */
  escaped: boolean;
  /** A written NaN that is ignored, and so never becomes a finding. */
  expected: boolean;
}

export interface Spread {
  /** It is in the function of the birth. */
  atHome: boolean;
  /** It only hands the NaN on in another form, as `date.getTime()` does. */
  converts: boolean;
  /** The NaN is a written one, and the source shows a check of the result. */
  writtenAndGuarded: boolean;
}

export const fateAtSpread = ({ atHome, converts, writtenAndGuarded }: Spread): Fate =>
  atHome || converts || writtenAndGuarded ? OPEN : ESCAPED;

/** @param isConfined It was born at this site, whose value goes into a variable that only other sites read. */
export function fateAtSink(sink: SinkKind | undefined, isConfined: boolean): Fate {
  if (sink === 'check') return CHECKED;
  if (sink === 'leak') return ESCAPED;
  return isConfined ? CONFINED : OPEN;
}

export const isUnhandled = (tally: Tally): boolean => !tally.expected && (tally.escaped || tally.unchecked > 0);

/** Whether a finding fails a run or a test. */
export const fails = ({ status, accepted }: Finding): boolean => status === 'unhandled' && !accepted;

/** Unhandled first; then what reached an output, the project's code, or any leak; then what spread furthest. */
export function rank(findings: Finding[]): Finding[] {
  const weight = ({ status, origin, trail, omittedSteps = 0 }: Finding): number =>
    (status === 'unhandled' ? 8e9 : 0) +
    (trail.some(({ output }) => output) ? 4e9 : 0) +
    ([origin, ...trail].some((position) => packageAt(position) === undefined) ? 2e9 : 0) +
    (firstLeakIn(trail) < 0 ? 0 : 1e9) +
    trail.filter((step) => step.kind !== 'check').length +
    omittedSteps;
  return [...findings].sort((a, b) => weight(b) - weight(a));
}
