/**
 * Finds an expression of compiled input in the original source. A map marks only where tokens start,
 * so the first and the last token are looked up, and the range is widened until its brackets pair up.
 * That works for any language that compiles to JavaScript, Vue and Svelte among them.
 */
import { readFileSync } from 'node:fs';
import { AnyMap, GREATEST_LOWER_BOUND, LEAST_UPPER_BOUND, originalPositionFor } from '@jridgewell/trace-mapping';
import type { SectionedSourceMapInput, TraceMap } from '@jridgewell/trace-mapping';
import type { Span } from '../../runtime/site.js';
import { linesOf } from './lines.js';
import type { Lines } from './lines.js';

export interface Original {
  /** An absolute path. */
  file: string;
  text: string;
  lines: Lines;
}

export interface Located extends Span {
  original: Original;
}

export interface InputMap {
  map: SectionedSourceMapInput;
  /** Where a source that the map names is on disk. */
  resolve(source: string): string;
}

export type Locate = (span: Span) => Located;

const TOKEN = /[\p{ID_Continue}$#]+(?:\.\d\w*)?|\.\d\w*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`/gu;
const TOKEN_HERE = new RegExp(TOKEN.source, 'uy');
/** An expression that seems longer than this has had its ends mapped to unrelated places. */
const MAX_LENGTH = 4000;

export function originalOf(file: string, content: string): Original {
  const text = content.replace(/^\uFEFF/, '');
  return { file, text, lines: linesOf(text) };
}

function tokenEnd(text: string, start: number): number {
  TOKEN_HERE.lastIndex = start;
  return TOKEN_HERE.test(text) ? TOKEN_HERE.lastIndex : start + 1;
}

/** How many brackets the text closes that it did not open, and how many it leaves open. */
function unpaired(text: string): [closed: number, open: number] {
  let closed = 0;
  let open = 0;
  for (const character of text.replace(TOKEN, '')) {
    if ('([{'.includes(character)) open++;
    else if (')]}'.includes(character) && open > 0) open--;
    else if (')]}'.includes(character)) closed++;
  }
  return [closed, open];
}

function balance(text: string, from: number, to: number): Span {
  let [closed, open] = unpaired(text.slice(from, to));
  let start = from;
  let end = to;
  while (closed > 0 && start > Math.max(from - MAX_LENGTH, 0)) closed += '([{'.includes(text[--start]) ? -1 : ')]}'.includes(text[start]) ? 1 : 0;
  while (open > 0 && end < Math.min(to + MAX_LENGTH, text.length)) {
    open += '([{'.includes(text[end]) ? 1 : ')]}'.includes(text[end]) ? -1 : 0;
    end = tokenEnd(text, end);
  }
  return { start: closed > 0 ? from : start, length: (open > 0 ? to : end) - (closed > 0 ? from : start) };
}

/** Takes in the punctuation that the compiled expression has before its first token and after its last. */
function widen(text: string, from: number, to: number, before: string, after: string): [number, number] {
  let start = from;
  let end = to;
  for (const sign of [...before.replace(/[^-+!~]/g, '')].reverse()) {
    const at = text.slice(Math.max(start - 20, 0), start).search(/[-+!~][\s(]*$/);
    if (at >= 0 && text[Math.max(start - 20, 0) + at] === sign) start = Math.max(start - 20, 0) + at;
  }
  for (const sign of after.replace(/\s/g, '')) {
    const gap = /^[\s!,]*/.exec(text.slice(end, end + 200))![0].length;
    if (text[end + gap] === sign) end += gap + 1;
  }
  return [start, /^!(?!=)/.test(text.slice(end, end + 2)) ? end + 1 : end];
}

export function locateThrough({ map, resolve }: InputMap, generated: Original, warn: (message: string) => void): Locate {
  const traced: TraceMap = new AnyMap(map);
  const originals = new Map<string, Original | undefined>();

  function load(source: string): Original | undefined {
    const file = resolve(source);
    try {
      return originalOf(file, traced.sourcesContent?.[traced.resolvedSources.indexOf(source)] ?? readFileSync(file, 'utf8'));
    } catch {
      if (![...originals.values()].includes(undefined)) warn(`its source map lacks the text of ${source}, so positions are those of the compiled file`);
      return undefined;
    }
  }

  function find(offset: number): { original: Original; offset: number } | undefined {
    const line = generated.lines.lineOf(offset);
    const needle = { line: line + 1, column: offset - generated.lines.startOf(line) };
    let found = originalPositionFor(traced, { ...needle, bias: GREATEST_LOWER_BOUND });
    if (found.source === null) found = originalPositionFor(traced, { ...needle, bias: LEAST_UPPER_BOUND });
    if (found.source === null) return undefined;
    if (!originals.has(found.source)) originals.set(found.source, load(found.source));
    const original = originals.get(found.source);
    return original && found.line <= original.lines.count ? { original, offset: original.lines.startOf(found.line - 1) + found.column } : undefined;
  }

  return (span) => {
    const code = generated.text.slice(span.start, span.start + span.length);
    // `(0, lib.f)(x)` is `f(x)`, and a comment is no token.
    const plain = code.replace(/^\(0,\s*|\/\*.*?\*\//g, (part) => ' '.repeat(part.length));
    const tokens = [...(plain.length > MAX_LENGTH ? plain.slice(0, MAX_LENGTH) : plain).matchAll(TOKEN)];
    const [first, last] = [tokens[0], tokens[tokens.length - 1]];
    const head = find(span.start + (first?.index ?? 0));
    if (!head) return { ...span, original: generated };
    const { original } = head;
    const { text } = original;

    // A map that marks only lines or statements leads to a place before the expression.
    const lineEnd = original.lines.startOf(original.lines.lineOf(head.offset) + 1);
    const verbatim = text.slice(Math.max(head.offset - (first?.index ?? 0), 0), lineEnd + code.length).indexOf(code) + Math.max(head.offset - (first?.index ?? 0), 0);
    const tail = last && find(span.start + last.index);
    const coarse = tokens.length > 1 && tail?.offset === head.offset;
    if (text.startsWith(code, verbatim) && (coarse || verbatim <= head.offset) && tokenEnd(text, verbatim + (last?.index ?? 0)) <= verbatim + code.length) {
      return { original, start: verbatim, length: code.length };
    }
    const inOrder = tail?.original === original && tail.offset >= head.offset && tail.offset - head.offset < MAX_LENGTH;
    const lastStart = inOrder ? tail.offset : head.offset;
    let end = tokenEnd(text, lastStart + /^[-+(\s]*/.exec(text.slice(lastStart, lastStart + 20))![0].length);
    // A compiler has put a constant in place of `Unit.Px`.
    if (last && /^[\d"']/.test(last[0])) end += /^(\.[\p{ID_Continue}$]+)*/u.exec(text.slice(end, end + 200))![0].length;
    const range = widen(text, head.offset, Math.min(end, text.length), plain.slice(0, first?.index), last ? plain.slice(last.index + last[0].length) : '');
    return { original, ...balance(text, ...range) };
  };
}
