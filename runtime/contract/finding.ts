/** The public shapes: what `getFindings`, the listeners and the JSON report hold. */

export type Cause =
  'conversion' | 'undefined' | 'not-numeric' | 'indeterminate' | 'domain' | 'invalid-date' | 'literal' | 'external' | 'infinity';

/** A place in the original source. `line` and `column` count from 1. */
export interface Position {
  file: string;
  line: number;
  column: number;
  function?: string;
}

export interface Step extends Position {
  kind: 'spread' | 'leak' | 'check';
  expression: string;
}

/** The source round an origin. The origin is on the last of `lines`, `length` characters from `start`. */
export interface Excerpt {
  lines: string[];
  start: number;
  length: number;
}

/** All the births at one origin with one cause. */
export interface Finding {
  origin: Position & { expression: string };
  cause: Cause;
  message: string;
  status: 'unhandled' | 'handled';
  count: number;
  operands: { text: string; value: string }[];
  /** The callers of the origin's function, innermost first. */
  stack: Position[];
  trail: Step[];
  /** How many steps were left out of the middle of a long trail. */
  omittedSteps?: number;
  /** More about each operand, in the order of `operands`; empty where there is nothing to add. */
  hints?: string[];
  excerpt?: Excerpt;
}

export type Explanation = Finding & { confidence: 'exact' | 'inferred' };

export interface Report {
  version: 1;
  findings: Finding[];
}

export type Mode = 'warn' | 'throw' | 'break' | 'silent';

export interface Settings {
  mode?: Mode;
  /** `false` leaves the bits of every NaN alone. */
  tags?: boolean;
  /** Report where Infinity is born, in code that was traced with the `infinity` option. */
  infinity?: boolean;
  /** Show handled findings on the console too. */
  all?: boolean;
}
