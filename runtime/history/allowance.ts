/**
 * A parser or a spatial index hands on millions of `undefined`s, all in good order. A file that has used up its allowance
 * of notes is paused until the running code has ended, and a history through it stops short or is marked as inferred.
 */
import type { LoadedTable } from '../state/live-finding.js';
import { now, soon } from './notes.js';
import { forgetCallsOf } from './project-calls.js';

export const FIRST_ALLOWANCE = 200_000;
/** What a file gets after each pause. */
const FURTHER_ALLOWANCE = 1000;

const paused: LoadedTable[] = [];
let resumedAt = 0;

/** The time up to which some file's notes may be missing. */
export const latestPause = (): number => (paused.length > 0 ? Infinity : resumedAt);

function resume(): void {
  resumedAt = now();
  for (const table of paused.splice(0)) {
    table.allowance = FURTHER_ALLOWANCE;
    table.pausedUntil = resumedAt;
    table.switchNotes?.(true);
  }
}

/** Takes one note from the file's allowance, and tells whether there was one. */
export function mayNote(table: LoadedTable): boolean {
  if (table.allowance > 0) return table.allowance-- > 0;
  if (table.pausedUntil === Infinity) return false;
  if (paused.push(table) === 1) soon(resume);
  table.pausedUntil = Infinity;
  table.switchNotes?.(undefined);
  forgetCallsOf(table);
  return false;
}
