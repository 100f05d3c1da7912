/** The text of a site table: as much of the original source as a report can show, with every line and column in its place. */
import type { Span } from '../../../runtime/contract/site.js';
import { findIgnored } from '../../source/ignore-comments.js';
import type { Locate, Original } from '../../source/originals.js';

/** Of a longer expression, only what a report shows is kept. */
const MAX_KEPT = 500;

/** How much goes with a span: nothing, the rest of its lines, or the line before too. */
export type Extent = 'span' | 'line' | 'two-lines';

const IN_PART = 1;
const WHOLE = 2;

interface Kept {
  lines: Uint8Array;
  /** For the lines that are kept in part. */
  characters: Uint8Array;
  isIgnored(offset: number): boolean;
  /** How far each line has moved, from the original to the table's text. */
  shifts: number[];
}

export interface KeptText {
  /** Tells whether a comment silences the span. */
  keep(span: Span, extent: Extent): boolean;
  /** Moves each span that was kept to its place in the text. `starts` has where each original file starts in it. */
  finish(): { text: string; starts: [file: string, start: number][] };
}

/** The line with spaces in place of what is not kept. */
function partOf(line: string, wanted: Uint8Array): string {
  let text = '';
  for (let from = wanted.indexOf(1); from >= 0; from = wanted.indexOf(1, text.length)) {
    const to = wanted.indexOf(0, from);
    text = text.padEnd(from) + line.slice(from, to < 0 ? undefined : to);
  }
  return text;
}

export function createKeptText(locate: Locate): KeptText {
  const originals = new Map<Original, Kept>();
  const spans: { span: Span; kept: Kept; first: number; last: number }[] = [];

  function keptOf(original: Original): Kept {
    if (!originals.has(original)) {
      const [lines, characters] = [original.lines.count, original.text.length].map((length) => new Uint8Array(length));
      originals.set(original, { lines, characters, isIgnored: findIgnored(original), shifts: [] });
    }
    return originals.get(original)!;
  }

  return {
    keep(span, extent) {
      const { original, start, length } = locate(span);
      const kept = keptOf(original);
      const end = start + Math.min(length, MAX_KEPT);
      const first = original.lines.lineOf(start);
      const last = end < original.lines.startOf(first + 1) ? first : original.lines.lineOf(end);
      if (extent === 'two-lines' && first > 0) kept.lines[first - 1] = WHOLE;
      for (let line = first; line <= last; line++) kept.lines[line] |= extent === 'span' ? IN_PART : WHOLE;
      if (extent === 'span') kept.characters.fill(1, start, end);
      span.start = start;
      // One character more shows that it was cut.
      span.length = end - start + (length > MAX_KEPT ? 1 : 0);
      spans.push({ span, kept, first, last });
      return kept.isIgnored(start);
    },
    finish() {
      let text = '';
      const starts = [...originals].map(([{ file, lines }, kept]): [string, number] => {
        const start = text.length;
        const lastKept = kept.lines.findLastIndex(Boolean);
        for (let line = 0; line <= lastKept; line++) {
          const from = lines.startOf(line);
          kept.shifts.push(text.length - from);
          const whole = kept.lines[line] ? lines.textOf(line) : '';
          text += `${kept.lines[line] === IN_PART ? partOf(whole, kept.characters.subarray(from, from + whole.length)) : whole}\n`;
        }
        return [file, start];
      });
      for (const { span, kept, first, last } of spans) {
        span.start += kept.shifts[first];
        span.length += kept.shifts[last] - kept.shifts[first];
      }
      return { text, starts };
    },
  };
}
