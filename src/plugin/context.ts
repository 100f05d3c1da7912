import type * as t from '@babel/types';
import type { SinkKind, Site } from '../../runtime/contract/site.js';
import type { Bindings } from './analysis/bindings.js';
import type { Kind } from './analysis/kinds.js';
import type { Meanings } from './analysis/meanings.js';
import type { ChildKeys } from './syntax.js';

/** What becomes of an expression's value. It is handed down from the parent. */
export interface Use {
  /** `at` is the expression to show on the trail; without it, the value's own. */
  sink?: { kind: SinkKind; at?: t.Node };
  /** Only its truthiness counts. */
  condition?: boolean;
  /** It stands under a `!`, which makes a check of a comparison. */
  negated?: boolean;
  /** It is compared with its own operand, as in `(x | 0) === x`. */
  selfCompared?: boolean;
  /** An Invalid Date counts as well as a NaN. */
  dates?: boolean;
  /** It is a list, and the next thing done with it checks its elements. */
  elementsChecked?: boolean;
  /** The sink applies to what is inside it. */
  deep?: boolean;
  /** It is thrown away, or used as an object: called, destructured, iterated. Error messages quote such code. */
  notNumber?: boolean;
  discarded?: boolean;
  callee?: boolean;
  /** It goes straight into the bytes of a float array. */
  bytes?: boolean;
  /** The variable, property or pattern that it is stored in. */
  storedIn?: t.Node;
  /** Nothing else is done with it. */
  onlyStored?: boolean;
}

export const VALUE: Use = {};
export const OBJECT: Use = { notNumber: true };
export const CALLEE: Use = { notNumber: true, callee: true };
export const DISCARDED: Use = { notNumber: true, discarded: true };
export const CONDITION: Use = { sink: { kind: 'check' }, condition: true };

export const leak = (at: t.Node): Use => ({ sink: { kind: 'leak', at } });
export const check = (at: t.Node): Use => ({ sink: { kind: 'check', at } });

/** The temporaries of one function, taken and given back like a stack. */
export interface Temporaries {
  inUse: number;
  needed: number;
  /** They are the parameters of an arrow round one expression. */
  inArrow?: boolean;
  /** They are variables of the file, each used by one site alone. */
  inFile?: boolean;
}

/** The function, field or program that is being rewritten. */
export interface Owner {
  node: t.Node;
  id: number;
  name: string | undefined;
  /** How many of its loops are round the code that is being rewritten. */
  loops?: number;
  /** Absent where no variable can be declared. */
  temporaries: Temporaries | undefined;
  /** The sites whose values were stored, by the spelling of the place. A later check of it guards them. */
  stored?: Map<string, Site[]>;
}

export interface PlannedSite extends Site {
  functionStart: number | undefined;
}

export interface Context {
  source: string;
  keys: ChildKeys;
  bindings: Bindings;
  meanings: Meanings;
  kindOf(node: t.Node): Kind;
  /** Rewrites a node and gives what takes its place. */
  visit<N extends t.Node>(node: N, use: Use): N;

  infinity: boolean;
  /** Emit nothing that a coverage tool counts as a branch. */
  branchless: boolean;
  /** The expression for the file's `track` function, and the name whose existence shows that there is one. */
  tracker(): t.Expression;
  trackerName: string;
  temporaryName(index: number): string;
  /** Present where the file declares the temporaries of parameter defaults and class fields. */
  fileTemporaries?: string[];
  /** Where the calls start that a comment marks as pure. */
  pureAt: Set<number>;

  owner: Owner;
  owners: number;
  sites: PlannedSite[];
  /** The most values that any site passes. */
  widest: number;
  stableIds: Record<number, number>;
  /** While set, site ids are made from it, not counted. */
  stableSeed?: number;
}

export type Visitor<N extends t.Node> = (cx: Context, node: N, use: Use) => t.Node;
