/** Builds the site table that a traced file carries. */
import { fileInBaselineKey } from '../../../runtime/contract/report.js';
import { createEncoder } from '../../../runtime/contract/site-codec.js';
import type { BuildSettings, Scope, SiteTable, Span, Term } from '../../../runtime/contract/site.js';
import { functionNameAt } from '../../../runtime/contract/source-map.js';
import { projectPath } from '../../../runtime/node/for-tools.js';
import { findIgnored } from '../../source/ignore-comments.js';
import type { Locate, Located, Original } from '../../source/originals.js';
import type { Context, PlannedSite, PlannedTerm } from '../context.js';

/** Of a longer expression, only the lines that a report shows are kept. */
const MAX_KEPT = 500;

interface Kept {
  lines: Uint8Array;
  isIgnored(offset: number): boolean;
  /** Where each line starts in the table's text. */
  starts: number[];
}

const NO_ORIGINS = ['read', 'constant', 'awaited', 'part', 'parameter', 'definition', 'list'];
const mayBeOrigin = ({ kind, name }: Term): boolean => !NO_ORIGINS.includes(kind) && (kind !== 'call' || name !== undefined);

function originalName(site: PlannedSite, locate: Locate, generated: Original): string | undefined {
  if (site.functionStart === undefined) return site.functionName;
  const { original, start } = locate({ start: site.functionStart, length: 1 });
  if (original === generated) return site.functionName;
  const line = original.lines.lineOf(start);
  return (
    functionNameAt({
      source: '',
      line: 1,
      column: start - original.lines.startOf(line) + 1,
      content: original.lines.textOf(line).slice(0, 2000),
    }) ?? site.functionName
  );
}

export interface TableOptions {
  root: string;
  settings?: BuildSettings;
  /** The scope of each original file, by its absolute path. Without it all are the project's. */
  scopeOf?(this: void, file: string): Scope;
}

export function buildTable(cx: Context, locate: Locate, generated: Original, { root, settings, scopeOf }: TableOptions): SiteTable {
  const kept = new Map<Original, Kept>();
  const spans: [Span, Located][] = [];

  function keep(span: Span, withLineBefore: boolean): boolean {
    const located = locate(span);
    const { original, start, length } = located;
    let known = kept.get(original);
    if (!known) kept.set(original, (known = { lines: new Uint8Array(original.lines.count), isIgnored: findIgnored(original), starts: [] }));
    const first = original.lines.lineOf(start);
    known.lines.fill(1, Math.max(first - (withLineBefore ? 1 : 0), 0), original.lines.lineOf(start + Math.min(length, MAX_KEPT)) + 1);
    spans.push([span, located]);
    return known.isIgnored(start);
  }

  function keepTerm(term: Term, outerIgnored: boolean): void {
    term.ignored = keep(term, mayBeOrigin(term)) || outerIgnored;
    for (const child of term.children) keepTerm(child, term.ignored);
    if (term.via) keepTerm(term.via, false);
    const { binding } = term as PlannedTerm;
    if (binding && cx.variables.get(binding)?.partial) term.trust = 'partial';
  }

  const names = new Map<number, string | undefined>();
  for (const site of cx.sites) {
    if (!names.has(site.functionId)) names.set(site.functionId, originalName(site, locate, generated));
    site.functionName = names.get(site.functionId);
    keepTerm(site.root, false);
    if (site.sink) keep(site.sink, false);
    if (site.to) keep(site.to, false);
    if (site.returns?.partial) site.to!.loose = true;
  }
  for (const call of cx.calls) keepTerm(call, false);

  const table: SiteTable = { files: [], text: '', sites: '', strings: [] };
  for (const [{ file, lines }, known] of kept) {
    table.files.push([projectPath(root, file), table.text.length, scopeOf?.(file) ?? 'project']);
    const last = known.lines.lastIndexOf(1);
    for (let line = 0; line <= last; line++) {
      known.starts.push(table.text.length);
      table.text += known.lines[line] ? `${lines.textOf(line)}\n` : '\n';
    }
  }

  for (const [span, { original, start, length }] of spans) {
    const { starts } = kept.get(original)!;
    const inTable = (offset: number): number => {
      const line = original.lines.lineOf(offset);
      return starts[line] + offset - original.lines.startOf(line);
    };
    span.start = inTable(start);
    span.length = inTable(start + Math.min(length, MAX_KEPT)) - span.start + (length > MAX_KEPT ? 1 : 0);
  }

  const encoder = createEncoder(table.strings);
  table.sites = encoder.sites(cx.sites);
  if (cx.calls.length > 0) table.calls = encoder.terms(cx.calls);
  if (cx.isLight) table.isLight = true;
  if (Object.keys(cx.stableIds).length > 0) table.stableIds = cx.stableIds;
  const baseline = settings?.baseline?.filter((key) => table.files.some(([file]) => file === fileInBaselineKey(key)));
  if (settings) table.settings = { ...settings, baseline };
  return table;
}

/** What other tools look for in plain text, and would find or replace inside the table's string. */
const ATTRACTS_TOOLS = /process\.|import\b|require\(|sourceMappingURL|sourceURL|<\/|<!--|__|@(?=jsx|flow|vite|jest)/g;

/** The table as a string literal. A string parses far faster than the same data as an object. */
export function quoteTable(json: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const quoted = json.replace(/[\\']/g, '\\$&').replace(/[\u2028\u2029]/g, escape);
  return `'${quoted.replace(ATTRACTS_TOOLS, (found) => (found.length > 2 ? found.slice(0, 2) + escape(found[2]) + found.slice(3) : escape(found) + found.slice(1)))}'`;
}
