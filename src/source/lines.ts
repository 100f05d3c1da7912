import { lastAtMost } from '../../runtime/contract/sorted.js';

/** Offsets and lines of one text. Lines and columns count from 0 here. */
export interface Lines {
  count: number;
  startOf(line: number): number;
  lineOf(offset: number): number;
  /** Without its line break. */
  textOf(line: number): string;
}

export function linesOf(text: string): Lines {
  const starts = [0];
  const ends: number[] = [];
  for (const { index, 0: lineBreak } of text.matchAll(/\r\n?|[\n\u2028\u2029]/g)) {
    ends.push(index);
    starts.push(index + lineBreak.length);
  }
  return {
    count: starts.length,
    startOf: (line) => starts[line] ?? text.length,
    textOf: (line) => text.slice(starts[line], ends[line]),
    lineOf: (offset) => lastAtMost(starts, offset),
  };
}
