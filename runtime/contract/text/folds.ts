/** Which steps of a finding are shown at once. Those in the user's own code come first, and runs of the others are folded. */
import type { HistoryStep, Position, Step } from '../finding.js';
import { INFERRED, counted, isOwn, packagesAt } from './words.js';

export interface Run<Item> {
  items: Item[];
  folded: boolean;
}

/** Splits a list wherever two neighbours do not belong together. */
export function runsOf<Item>(items: Item[], together: (a: Item, b: Item) => boolean): Item[][] {
  const runs: Item[][] = [];
  items.forEach((item, index) => (index > 0 && together(items[index - 1], item) ? runs[runs.length - 1].push(item) : runs.push([item])));
  return runs;
}

/** A fold takes a line too, so one item alone is not folded. */
export function fold<Item>(items: Item[], shown: (Item | undefined)[]): Run<Item>[] {
  const hidden = runsOf(items, (a, b) => !shown.includes(a) && !shown.includes(b)).filter((run) => run.length > 1);
  const isFolded = (item: Item): boolean => hidden.some((run) => run.includes(item));
  return runsOf(items, (a, b) => isFolded(a) === isFolded(b)).map((run) => ({ items: run, folded: isFolded(run[0]) }));
}

/** `3 steps in d3-scale`, or `3 more steps` where some are the user's or were not recorded. A guess is never folded out of sight. */
export function foldTitle(items: (Position & { inferred?: true })[], noun: string, unrecorded = 0): string {
  const inPackages = unrecorded === 0 && !items.some(isOwn);
  const title = inPackages ? `${counted(items.length, noun)} in ${packagesAt(items)}` : counted(items.length + unrecorded, `more ${noun}`);
  const guesses = items.filter(({ inferred }) => inferred).length;
  return guesses > 0 ? `${title} (${guesses} ${INFERRED})` : title;
}

/** Where the NaN came out, or else where it was stopped. */
export function keyStepsOf(trail: Step[]): (Step | undefined)[] {
  const outputs = trail.filter(({ output }) => output);
  const firstOf = (wanted: Step['kind']): Step | undefined => trail.find(({ kind }) => kind === wanted);
  return [
    outputs[0] ?? firstOf('leak') ?? firstOf('check'),
    outputs.find(isOwn),
    trail.find((step) => isOwn(step) && step.kind === 'leak'),
  ];
}

/** The mistake, then the steps that have something to say, then the user's own, each from the far end. */
export function keyHistoryOf(history: HistoryStep[]): HistoryStep[] {
  const fromEnd = [...history].reverse();
  const own = fromEnd.filter(isOwn);
  return [...new Set([...fromEnd.slice(0, 1), ...fromEnd.filter(({ note }) => note), ...own.slice(-1), ...own])];
}
