import { lastAtMost } from '../../runtime/contract/sorted.js';

/** Offsets and lines of one text. Lines and columns count from 0 here. */
export interface Lines {
  count: number;
  startOf(line: number): number;
  lineOf(offset: number): number;
  /** Without its line break. */
  textOf(line: number): string;
}

/** The plugin and the printer both ask for the lines of one text. */
let last: { text: string; lines: Lines } | undefined;

export function linesOf(text: string): Lines {
  if (last?.text !== text) last = { text, lines: findLines(text) };
  return last.lines;
}

function findLines(text: string): Lines {
  const starts = [0];
  for (const lineBreak = /\r\n?|[\n\u2028\u2029]/g; lineBreak.test(text);) starts.push(lineBreak.lastIndex);
  const endOf = (line: number): number | undefined =>
    line + 1 < starts.length ? starts[line + 1] - (text.startsWith('\r\n', starts[line + 1] - 2) ? 2 : 1) : undefined;
  return {
    count: starts.length,
    startOf: (line) => starts[line] ?? text.length,
    textOf: (line) => text.slice(starts[line], endOf(line)),
    lineOf: (offset) => lastAtMost(starts, offset),
  };
}
