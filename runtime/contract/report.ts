/** Findings as plain data: their identity, their order, and how several lists become one. */
import type { Cause, Finding, Position, Step } from './finding.js';

/** A trail keeps this many steps from each end. */
export const TRAIL_END = 16;

export const keyOf = (origin: Position & { expression: string }, cause: Cause): string =>
  `${origin.file}:${origin.line}:${origin.column}:${cause}:${origin.expression}`;

/** What a baseline knows a finding by. It has no position, and no white space, so moving or reformatting code keeps it. */
export const baselineKey = ({ origin, cause }: Pick<Finding, 'origin' | 'cause'>): string =>
  [origin.file, origin.function ?? '', cause, origin.expression.replace(/\s+/g, '')].join('\n');

export const fileInBaselineKey = (key: string): string => key.split('\n')[0];

/** The package that a position lies in. */
export const packageAt = ({ file }: Pick<Position, 'file'>): string | undefined =>
  /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1];

const sameStep = (a: Step, b: Step): boolean =>
  a.kind === b.kind && a.line === b.line && a.column === b.column && a.file === b.file && a.expression === b.expression;

export const firstLeakIn = (trail: Step[]): number => trail.findIndex(({ kind }) => kind === 'leak');

/** Adds a step unless it is there already, and makes room for it in the middle. The first leak always stays. */
export function extendTrail(owner: { trail: Step[]; omittedSteps?: number }, step: Step): void {
  const { trail } = owner;
  if (trail.some((known) => sameStep(known, step)) || trail.push(step) <= 2 * TRAIL_END) return;
  trail.splice(firstLeakIn(trail) === TRAIL_END ? TRAIL_END - 1 : TRAIL_END, 1);
  owner.omittedSteps = (owner.omittedSteps ?? 0) + 1;
}

/** Two records of one finding as one. Fields that only `other` has are kept, known here or not. */
function join(lead: Finding, other: Finding): Finding {
  const twinOf = (step: Step, trail: Step[]): Step | undefined => trail.find((each) => sameStep(each, step));
  const sum: Finding = {
    ...other,
    ...lead,
    origin: { ...other.origin, ...lead.origin },
    count: lead.count + other.count,
    trail: lead.trail.map((step) => ({ ...twinOf(step, other.trail), ...step })),
  };
  // Hints go with the operands that they are about.
  if (!lead.hints) delete sum.hints;
  if (!lead.contained) delete sum.contained;
  sum.omittedSteps = 0;
  for (const step of other.trail) if (!twinOf(step, lead.trail)) extendTrail(sum, step);
  // Steps that were left out cannot be compared, so this is the least number that is certain.
  sum.omittedSteps = Math.max(sum.omittedSteps, lead.omittedSteps ?? 0, other.omittedSteps ?? 0);
  if (!sum.omittedSteps) delete sum.omittedSteps;
  return sum;
}

const gravityOf = ({ status, contained }: Finding): number => (status === 'unhandled' ? 2 : contained ? 0 : 1);

/** One finding for each origin and cause, with the counts added up and the trails joined. */
export function merge(findings: Finding[]): Finding[] {
  const merged = new Map<string, Finding>();
  for (const finding of findings) {
    const key = keyOf(finding.origin, finding.cause);
    const known = merged.get(key);
    // The operands and the stack of an unhandled birth are the ones worth seeing.
    const leads = known !== undefined && gravityOf(finding) > gravityOf(known);
    merged.set(key, !known ? finding : leads ? join(finding, known) : join(known, finding));
  }
  return [...merged.values()];
}
