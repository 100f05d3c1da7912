/** The comments that silence births. They are read from the original source, for compilers drop comments. */
import type { Original } from './originals.js';

const DIRECTIVE = /(?:\/\/|\/\*+|<!--)\s*nantrace-ignore-(next-line|line|file)\b/g;

/** Whether an offset lies in a string, judged by the quotes before it on its line. */
function isQuoted({ text, lines }: Original, offset: number): boolean {
  const before = text.slice(lines.startOf(lines.lineOf(offset)), offset);
  const outside = before.replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`/g, '');
  const open = /["'`]/.exec(outside)?.[0];
  return open !== undefined && text.slice(offset, lines.startOf(lines.lineOf(offset) + 1)).includes(open);
}

/** Gives a test for whether the expression that starts at an offset is silenced. */
export function findIgnored(original: Original): (offset: number) => boolean {
  const { text, lines } = original;
  const silenced = new Set<number>();
  for (const { index, 1: reach } of text.matchAll(DIRECTIVE)) {
    if (isQuoted(original, index)) continue;
    if (reach === 'file') return () => true;
    silenced.add(lines.lineOf(index) + (reach === 'next-line' ? 1 : 0));
  }
  return (offset) => silenced.size > 0 && silenced.has(lines.lineOf(offset));
}
