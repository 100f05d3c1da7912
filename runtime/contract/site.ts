/**
 * The contract between the plugin and the runtime. Traced code calls `track(siteId, ...values)`,
 * and the site says which value is which. `values[0]` is what the expression gave.
 */
import type { Settings } from './finding.js';

/** The non-enumerable global through which traced code and every copy of the runtime meet. */
export const GLOBAL_NAME = '__nantrace';

export const BINARY_OPERATIONS = ['+', '-', '*', '/', '%', '**'] as const;
export const UNARY_OPERATIONS = ['negate', 'convert', 'update'] as const;
export const TERM_KINDS = [
  ...BINARY_OPERATIONS,
  ...UNARY_OPERATIONS,
  /** A call. `name` is the built-in that the source names, if it names one. */
  'call',
  /** `list.map(Number)`: the built-in `name` applied to each element of the only child. */
  'each',
  /** Any other expression. */
  'read',
  /** A literal; `name` is the number, or a double quote and then the string. */
  'constant',
  /** The arguments that `...list` stood for. */
  'list',
  /** A written NaN. */
  'written',
] as const;
export type TermKind = (typeof TERM_KINDS)[number];

export const SINK_KINDS = [
  'leak',
  'check',
  /** The value goes where its tag may not follow: `fill`, `structuredClone`, an array element. */
  'drop',
  /** The value is printed, which matters only if nothing traced has seen it yet. */
  'print',
] as const;
export type SinkKind = (typeof SINK_KINDS)[number];

/** A range of `SiteTable.text`. */
export interface Span {
  start: number;
  length: number;
}

/** `root.key[key]`: the root's slot, then property names, slots of computed keys, or `NO_SLOT`. */
export interface Path {
  root: number;
  keys: (string | number)[];
}

export const NO_SLOT = -1;

/** One node of an expression tree. */
export interface Term extends Span {
  kind: TermKind;
  /** Where the value is among the values passed. Without one, it is found by following `path`. */
  slot: number;
  children: Term[];
  /** What is read, or called. */
  path?: Path;
  name?: string;
  /** The package that the value or the callee was imported from. */
  from?: string;
  /** Silenced by a comment. */
  ignored?: boolean;
}

export interface Site {
  root: Term;
  /** What the program does with the value. */
  sink?: Span & { kind: SinkKind };
  /** The sink applies to the NaNs inside the value. */
  deep?: boolean;
  /** The source shows a check of this value, so `throw` and `break` spare it. */
  guarded?: boolean;
  /** The value goes into a variable that only other sites read. */
  confined?: boolean;
  /** It runs in an arrow that holds its temporaries, and that is no frame of the user's. */
  inArrow?: boolean;
  /** The value is written into bytes, which must stay as they are. */
  bare?: boolean;
  /** Tells the functions of a file apart. */
  functionId: number;
  functionName?: string;
  /** The variable or property that the value is stored in. */
  target?: string;
}

/** Options that a build bakes into its code. `configure` and the command take precedence. */
export interface BuildSettings extends Settings {
  json?: string;
  fail?: boolean;
  /** The `baselineKey` of each finding in the baseline. A table has only those of its own files. */
  baseline?: string[];
}

/**
 * How a file is traced. `project`: the user's own, or a package that `deps` names. `watched`: a package that nobody
 * named. `excluded`: not at all, so where a bundle has such an original, its sites do nothing.
 */
export type Scope = 'project' | 'watched' | 'excluded';

export interface SiteTable {
  /** The original files, each with the offset in `text` at which it starts. */
  files: [file: string, start: number, scope: Scope][];
  /** Their source, with the lines that no report can show left empty. */
  text: string;
  /** The sites, separated by spaces. See `site-codec.ts`. */
  sites: string;
  strings: string[];
  /** Site ids that stay the same when the file is edited elsewhere, and the index that each stands for. */
  stableIds?: Record<number, number>;
  settings?: BuildSettings;
}

/** Gives back `result`, or a NaN with a tag in its place. */
export type Track = (siteId: number, result: unknown, ...values: unknown[]) => unknown;
