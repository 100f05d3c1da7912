import type { Finding } from '../../runtime/contract/finding.js';
import { printable } from '../../runtime/contract/text/printable.js';
import { tag } from './markup.js';
import type { Markup, Tag } from './markup.js';

interface Line {
  number: number;
  text: string;
  /** The part that belongs to the origin's expression. */
  marked?: [start: number, end: number];
}

const indentOf = (text: string): number => text.length - text.trimStart().length;

function linesOf({ origin, excerpt }: Finding): Line[] {
  const [first, ...rest] = origin.expression.split(/\r?\n/);
  const { lines, start, length } = excerpt ?? { lines: [first], start: 0, length: first.length };
  const last = lines.length - 1;
  return [
    ...lines.slice(0, last).map((text, index): Line => ({ number: origin.line - last + index, text })),
    { number: origin.line, text: lines[last], marked: [start, start + length] },
    // An excerpt ends with the origin's first line; the expression has the others.
    ...rest.map((text, index): Line => ({ number: origin.line + 1 + index, text, marked: [indentOf(text), text.length] })),
  ];
}

function codeOf({ text, marked }: Line, indent: number): Markup[] {
  if (!marked) return [printable(text.slice(indent))];
  const [start, end] = marked;
  return [printable(text.slice(indent, start)), tag('mark', {}, printable(text.slice(start, end))), printable(text.slice(end))];
}

/** The source round the origin, without the indentation that all its lines share. */
export function codeFrame(finding: Finding): Tag {
  const lines = linesOf(finding);
  const indent = lines.reduce((least, { text }) => (text.trim() ? Math.min(least, indentOf(text)) : least), Infinity);
  const row = (line: Line): Tag => {
    const number = tag('span', { class: 'number' }, `${line.number}`);
    return tag('div', { class: line.marked ? 'line born' : 'line' }, number, tag('code', {}, codeOf(line, indent)));
  };
  return tag('div', { class: 'frame' }, lines.map(row));
}
