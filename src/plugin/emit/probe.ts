/**
 * The one form that every site takes. The operation stays where it is, what it needs is held in
 * temporaries or read again from variables, and the runtime is called only when a test fails:
 *
 *   a.x * b   becomes   ($1 = ($0 = a.x) * b) === $1 || typeof $n > "u" ? $1 : $n(7, $1, a, $0, b)
 *
 * `asSpeculation` may reword the test for V8's sake.
 * The `typeof` lets a function that is sent elsewhere as text run without the rest of its file.
 */
import type * as t from '@babel/types';
import type { Span, Term, TermKind } from '../../../runtime/contract/site.js';
import { NO_SLOT } from '../../../runtime/contract/site.js';
import type { Context, PlannedSite, Use } from '../context.js';
import { noteCandidate, noteRead } from '../analysis/confinement.js';
import { noteStore } from '../analysis/guards.js';
import * as make from './nodes.js';
import { containsAny, essence, isFromSource, isFunction, isMember, lastName, unwrap } from '../syntax.js';
import { takeTemporary } from './temporaries.js';

/** A site that is being put together. */
export interface Probe {
  /** The code that runs between the reading of an operand and the call of the runtime. */
  range: t.Node;
  /** The variable behind each slot. Slot 0 is the result. */
  slots: string[];
  /** Slots that can hold a NaN although the result is none. */
  tested: number[];
  terms: number;
  /** Inside an optional chain, where a variable may never have been read, and may not be readable yet. */
  conditional: boolean;
}

/** When the runtime is called. */
export type Trigger = 'nan' | 'nan-or-object' | 'nan-text' | 'always';

/** This many temporaries in use mean sites within sites, where deeper syntax could overflow the stack of a later tool. */
const MAX_NESTED = 40;

/** Ids from here up are made from a seed. */
const FIRST_STABLE_ID = 2 ** 24;

export const openProbe = (range: t.Node): Probe => ({ range, slots: [''], tested: [], terms: 0, conditional: false });

export function spanOf(node: t.Node, fallback?: t.Node): Span {
  const { start, end } = isFromSource(node)
    ? node
    : ((node as make.Replacement).replaces ?? (isFromSource(essence(node)) ? essence(node) : fallback!));
  return { start: start!, length: end! - start! };
}

export function termAt(probe: Probe, kind: TermKind, node: t.Node, children: Term[] = []): Term {
  probe.terms++;
  const { start, length } = spanOf(node, probe.range);
  return { kind, start, length, slot: NO_SLOT, children, path: undefined, name: undefined, from: undefined, ignored: false };
}

export function slotFor(probe: Probe, variable: string): number {
  const known = probe.slots.indexOf(variable);
  return known > 0 ? known : probe.slots.push(variable) - 1;
}

/** The variable, if reading it again is harmless and nothing in the probe's own code assigns to it. */
export function rereadable(cx: Context, probe: Probe, node: t.Node): string | undefined {
  const inner = unwrap(node);
  if (probe.conditional) return undefined;
  if (inner.type === 'ThisExpression') return 'this';
  const binding = cx.bindings.of.get(inner);
  // For `Math[name](x)`.
  if (!binding && (inner as t.Identifier).name === 'Math') return 'Math';
  const safe = binding && !binding.erasable && !(binding.writtenAt && containsAny(probe.range, binding.writtenAt));
  return safe ? (inner as t.Identifier).name : undefined;
}

/** The variable, if it is certain to hold the same value all through the probe's code, whatever that calls. */
export function unchanging(cx: Context, probe: Probe, node: t.Node): string | undefined {
  const variable = rereadable(cx, probe, node);
  const binding = cx.bindings.of.get(unwrap(node));
  if (!binding) return variable === 'this' ? variable : undefined;
  const aliased = binding.writes[0]?.operator === '?' && cx.bindings.globals.has('arguments');
  const local = binding.constant || (binding.owner === cx.owner.node && !binding.writtenOutside);
  return local && !binding.foreign && !cx.bindings.dynamic && !aliased ? variable : undefined;
}

export const read = (variable: string): t.Expression => (variable === 'this' ? make.self() : make.name(variable));

/** `$0 = node`. A function or a class would take its name from that, so it goes in as `(0, node)`. */
export function store(variable: string, node: t.Node): t.AssignmentExpression {
  const inner = unwrap(node);
  const value = isFunction(inner) || inner.type === 'ClassExpression' ? make.sequence(make.number(0), node) : node;
  return make.replacing(node, make.assign(make.name(variable), value));
}

/** Gives the term a slot for the value of `node`, and returns what takes the node's place. */
export function hold(cx: Context, probe: Probe, term: Pick<Term, 'slot'>, node: t.Node): t.Expression {
  const variable = unchanging(cx, probe, node);
  const holder = variable ?? takeTemporary(cx);
  term.slot = slotFor(probe, holder);
  return variable ? (node as t.Expression) : store(holder, node);
}

function planSite(cx: Context, root: Term, node: t.Node, use: Use): number {
  const { sink, storedIn } = use;
  const intoElement = storedIn && isMember(unwrap(storedIn)) && (unwrap(storedIn) as t.MemberExpression).computed;
  const site: PlannedSite = {
    root,
    sink: sink ? { kind: sink.kind, ...(sink.at ? spanOf(sink.at, node) : { start: root.start, length: root.length }) } : undefined,
    deep: use.deep,
    guarded: sink?.kind === 'check',
    bare: root.kind === 'written' && (use.bytes || intoElement),
    inArrow: cx.owner.temporaries?.inArrow && cx.owner.temporaries.needed > 0,
    functionId: cx.owner.id,
    functionName: cx.owner.name,
    functionStart: cx.owner.name === undefined ? undefined : (cx.owner.node.start ?? undefined),
    target: storedIn && lastName(storedIn),
  };
  if (storedIn) noteStore(cx, storedIn, site);
  if (storedIn && use.onlyStored) noteCandidate(cx, storedIn, site);
  const index = cx.sites.push(site) - 1;
  if (cx.stableSeed === undefined) return index;
  let id = FIRST_STABLE_ID + (cx.stableSeed % FIRST_STABLE_ID);
  while (id in cx.stableIds) id++;
  cx.stableIds[id] = index;
  return id;
}

/** The tests that pass when there is nothing to report. `first` computes the result. */
function testsFor(cx: Context, probe: Probe, root: Term, first: t.Expression, trigger: Trigger): t.Expression[] {
  const [result] = probe.slots;
  if (trigger === 'nan-text') return [make.binary('!==', first, make.string('NaN'))];
  const tests = [make.binary('===', first, read(result))];
  for (const slot of new Set(probe.tested)) tests.push(make.binary('===', read(probe.slots[slot]), read(probe.slots[slot])));
  if (trigger === 'nan-or-object') tests.push(make.binary('!==', make.unary('typeof', read(result)), make.string('object')));
  const notInfinite = (term: Term): void => {
    if (term.slot === NO_SLOT || (term !== root && term.children.length === 0)) return;
    for (const one of [make.number(1), make.unary('-', make.number(1))]) {
      tests.push(make.binary('!==', read(probe.slots[term.slot]), make.binary('/', one, make.number(0))));
    }
    term.children.forEach(notInfinite);
  };
  if (cx.infinity && (root.children.length > 0 || trigger === 'nan-or-object')) notInfinite(root);
  return tests;
}

/**
 * Only "undefined" sorts after "u". Unlike a test for equality, this comparison collects type feedback, so
 * V8 drops the whole branch from optimised code for as long as it has never run.
 */
const hasNoRuntime = (cx: Context): t.Expression => make.isMissing(cx.trackerName);

/**
 * `(test ? 1 : 0 / 0) - 0` is truthy when `test` is. A branch that has never run is, for V8, an exit from every
 * loop round it, and such a loop is not peeled, so its checks of array bounds and shapes are never hoisted.
 * This subtraction has only ever seen an integer: V8 checks that in passing, concludes that the result is 1,
 * and drops the branch. Matrix code runs twice as fast for it on Node 24.
 */
const asSpeculation = (test: t.Expression): t.Expression =>
  make.binary('-', make.choose(test, make.number(1), make.binary('/', make.number(0), make.number(0))), make.number(0));

/** The same with logical assignments, which no coverage tool counts as branches. */
function withoutBranches(cx: Context, result: string, tests: t.Expression[], report: t.Expression): t.Expression {
  const quiet = takeTemporary(cx);
  return make.sequence(
    ...tests.map((test, index) => make.assign(make.name(quiet), test, index === 0 ? '=' : '&&=')),
    make.assign(make.name(quiet), hasNoRuntime(cx), '||='),
    make.assign(make.name(quiet), make.assign(make.name(result), report), '||='),
    make.name(result),
  );
}

/**
 * Wraps `node`, whose tree is `root`, in its test.
 * @param subject The term that the site is about, when that is not the value of `node`.
 */
export function closeProbe(
  cx: Context,
  probe: Probe,
  root: Term,
  node: t.Node,
  use: Use,
  trigger: Trigger = 'nan',
  subject = root,
): t.Expression {
  const binding = cx.bindings.of.get(node);
  const direct = binding && !binding.foreign && !cx.branchless ? (node as t.Identifier).name : undefined;
  const result = (probe.slots[0] = direct ?? takeTemporary(cx));
  root.slot = 0;
  if (use.sink?.kind === 'leak' || use.sink?.kind === 'check') noteRead(cx, node, 'watched');
  const first = direct ? (node as t.Identifier) : store(result, node);
  const report = make.call(cx.tracker(), [make.number(planSite(cx, subject, probe.range, use)), ...probe.slots.map(read)]);
  cx.widest = Math.max(cx.widest, probe.slots.length);

  const tests = trigger === 'always' ? [] : testsFor(cx, probe, root, first, trigger);
  if (cx.branchless) return withoutBranches(cx, result, tests.length > 0 ? tests : [make.sequence(first, make.number(0))], report);
  if (tests.length === 0) return make.sequence(first, make.choose(hasNoRuntime(cx), read(result), report));
  const all = tests.reduce((earlier, test) => make.both(earlier, test));
  // Arithmetic is inlined into other functions' loops. Elsewhere the longer form only uses up the inlining budget.
  const mayBeHot = cx.owner.loops || (root.kind !== 'read' && root.kind !== 'call') || root.name;
  const passed = mayBeHot && cx.owner.temporaries!.inUse < MAX_NESTED ? asSpeculation(all) : all;
  return make.choose({ type: 'LogicalExpression', operator: '||', left: passed, right: hasNoRuntime(cx) }, read(result), report);
}
