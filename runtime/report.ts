/** Findings as plain data: their identity, their order, and how several lists become one. */
import type { Cause, Finding, Position, Step } from './finding.js';

/** A trail keeps this many steps from each end. */
export const TRAIL_END = 16;

export const keyOf = (origin: Position & { expression: string }, cause: Cause): string =>
  `${origin.file}:${origin.line}:${origin.column}:${cause}:${origin.expression}`;

const sameStep = (a: Step, b: Step): boolean =>
  a.kind === b.kind && a.line === b.line && a.column === b.column && a.file === b.file && a.expression === b.expression;

/** Adds a step unless it is there already, and makes room for it in the middle. */
export function extendTrail(owner: { trail: Step[]; omittedSteps?: number }, step: Step): void {
  if (owner.trail.some((known) => sameStep(known, step))) return;
  if (owner.trail.push(step) <= 2 * TRAIL_END) return;
  owner.trail.splice(TRAIL_END, 1);
  owner.omittedSteps = (owner.omittedSteps ?? 0) + 1;
}

/** Unhandled first; then those that leaked; then those that spread furthest. */
export function rank(findings: Finding[]): Finding[] {
  const weight = ({ status, trail, omittedSteps = 0 }: Finding): number =>
    (status === 'unhandled' ? 2e9 : 0) +
    (trail.some((step) => step.kind === 'leak') ? 1e9 : 0) +
    trail.filter((step) => step.kind !== 'check').length +
    omittedSteps;
  return [...findings].sort((a, b) => weight(b) - weight(a));
}

/** One finding for each origin and cause, with the counts added up and the trails joined. */
export function merge(findings: Finding[]): Finding[] {
  const merged = new Map<string, Finding>();
  for (const finding of findings) {
    const key = keyOf(finding.origin, finding.cause);
    const known = merged.get(key);
    // The operands and the stack of an unhandled birth are the ones worth seeing.
    const [lead, other] =
      !known || (known.status === 'handled' && finding.status === 'unhandled') ? [finding, known] : [known, finding];
    const sum = { ...lead, trail: [...lead.trail], count: lead.count + (other?.count ?? 0) };
    for (const step of other?.trail ?? []) extendTrail(sum, step);
    if (lead.omittedSteps && other?.omittedSteps) sum.omittedSteps = Math.max(lead.omittedSteps, other.omittedSteps);
    merged.set(key, sum);
  }
  return [...merged.values()];
}
