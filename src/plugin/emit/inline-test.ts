/**
 * The one form that every site takes. The operation stays where it is, what it needs is held in
 * temporaries or read again from variables, and the runtime is called only when a test fails:
 *
 *   a.x * b   becomes   ($1 = ($0 = a.x) * b) === $1 || typeof $n > "u" ? $1 : $n(7, $1, a, $0, b)
 *
 * A value that is stored, passed or returned is tested for `undefined` and Infinity too, for the sake of history.
 * `asSpeculation` may reword the test for V8's sake.
 * The `typeof` lets a function that is sent elsewhere as text run without the rest of its file.
 */
import type * as t from '@babel/types';
import * as make from './nodes.js';
import { NO_SLOT } from '../../../runtime/contract/site.js';
import type { Term } from '../../../runtime/contract/site.js';
import { noteRead } from '../analysis/confinement.js';
import { withoutGoal } from '../context.js';
import type { Context, Goal, PlannedTerm, Use } from '../context.js';
import { onlySpreads } from './only-spreads.js';
import { planSite } from './plan.js';
import { read, store } from './probe.js';
import type { Probe } from './probe.js';
import { takeTemporary } from './temporaries.js';

/** When the runtime is called. `note` is always, and `undefined` for that value alone, both unless it wants no notes. */
export type Trigger = 'nan' | 'nan-or-object' | 'nan-or-text' | 'nan-text' | 'undefined' | 'note' | 'always';

/** This many temporaries in use mean sites within sites, where deeper syntax could overflow the stack of a later tool. */
const MAX_NESTED = 40;

/** A Float32Array makes Infinity of a number a little larger than this. */
const FLOAT32_LIMIT = 3e38;

const infinity = (sign: 1 | -1): t.Expression =>
  make.binary('/', sign < 0 ? make.unary('-', make.number(1)) : make.number(1), make.number(0));

/** For one of the file's switches. Hot code gets here, so it compares no text. */
const isOff = (name: string): t.Expression => make.binary('===', make.unary('typeof', make.name(name)), make.string('undefined'));

/** True while the runtime wants no notes from the file, and where there is no runtime. */
const wantsNoNotes = (cx: Context): t.Expression => isOff(cx.notingName);

export const isDefined = (value: t.Expression): t.Expression => make.binary('!==', value, make.nothing());

/** `a || b`, where a further `&&` may follow. */
const eitherOf = (a: t.Expression, b: t.Expression): t.Expression => make.sequence(make.either(a, b));

/** The tests that fail for `undefined`, for an Infinity and for NaN. `first` computes the result. */
function testsForSuspect(cx: Context, probe: Probe, first: t.Expression, to: Goal): t.Expression[] {
  const result = (): t.Expression => read(probe.slots[0]);
  const isElement = to.kind === 'field' && (typeof to.key !== 'string' || /^\d/.test(to.key));
  if (probe.isNumeric && isElement && !cx.isLight) {
    return [make.binary('<', first, make.number(FLOAT32_LIMIT)), make.binary('>', result(), make.unary('-', make.number(FLOAT32_LIMIT)))];
  }
  // `==`, so that a BigInt passes.
  if (probe.isNumeric) return [make.binary('==', make.binary('-', first, result()), make.number(0))];
  if (cx.branchless) {
    const others = [make.nothing(), infinity(1), infinity(-1)].map((value) => make.binary('!==', result(), value));
    return [make.binary('===', first, result()), ...others];
  }
  if (cx.isLight) return [make.binary('===', first, result()), eitherOf(isDefined(result()), wantsNoNotes(cx))];
  const isNumber = make.binary('===', make.unary('typeof', first), make.string('number'));
  const isFinite = make.binary('===', make.binary('-', result(), result()), make.number(0));
  return [make.choose(isNumber, isFinite, make.either(isDefined(result()), wantsNoNotes(cx)))];
}

/** The tests that pass when there is nothing to report. */
function testsFor(cx: Context, probe: Probe, root: Term, first: t.Expression, trigger: Trigger, to: Goal | undefined): t.Expression[] {
  const [result] = probe.slots;
  if (trigger === 'nan-text')
    return [make.binary('!==', first, make.string('NaN')), make.binary('!==', read(result), make.string('Invalid Date'))];
  const tests = to ? testsForSuspect(cx, probe, first, to) : [make.binary('===', first, read(result))];
  for (const slot of new Set(probe.tested)) tests.push(make.binary('===', read(probe.slots[slot]), read(probe.slots[slot])));
  if (trigger !== 'nan')
    tests.push(make.binary('!==', make.unary('typeof', read(result)), make.string(trigger === 'nan-or-text' ? 'string' : 'object')));
  const notInfinite = (term: Term): void => {
    if (term.slot === NO_SLOT || (term !== root && term.children.length === 0)) return;
    for (const sign of [1, -1] as const) tests.push(make.binary('!==', read(probe.slots[term.slot]), infinity(sign)));
    term.children.forEach(notInfinite);
  };
  if (cx.infinity && (root.children.length > 0 || trigger === 'nan-or-object')) notInfinite(root);
  return tests;
}

/**
 * Only "undefined" sorts after "u". Unlike a test for equality, this comparison collects type feedback, so
 * V8 drops the whole branch from optimised code for as long as it has never run.
 */
export const hasNoRuntime = (cx: Context): t.Expression => make.isMissing(cx.trackerName);

/**
 * `(test ? 1 : void 0) - 0` is truthy when `test` is. A branch that has never run is, for V8, an exit from every
 * loop round it, and such a loop is not peeled, so its checks of array bounds and shapes are never hoisted.
 * This subtraction has only ever seen an integer: V8 checks that in passing, concludes that the result is 1,
 * and drops the branch. Matrix code runs twice as fast for it on Node 24. With `0 / 0` terser would fail inside
 * `catch ({ a })`, and with `-0` V8 keeps the branch.
 */
const asSpeculation = (test: t.Expression): t.Expression =>
  make.binary('-', make.choose(test, make.number(1), make.nothing()), make.number(0));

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

const MAKES_INFINITY = ['/', '**', 'pow', 'exp', 'log', 'log2', 'log10', 'min', 'max'];
const mayMakeInfinity = ({ kind, name, children }: Term): boolean =>
  MAKES_INFINITY.includes(kind) || (kind === 'call' ? MAKES_INFINITY.includes(name!) : children.some(mayMakeInfinity));

/** An operation never gives `undefined`, so a light file notes its result only where that may be a new Infinity. */
function isWorthTest(cx: Context, probe: Probe, root: Term, trigger: Trigger): boolean {
  const isOperation = probe.isNumeric || (root.kind !== 'call' && root.children.length > 0);
  return !cx.isLight || !isOperation || trigger === 'always' || mayMakeInfinity(root);
}

/** Passes when a site whose test for NaN has failed is not to call the runtime. */
function needsNoCall(cx: Context, probe: Probe, root: Term, use: Use): t.Expression {
  const tests = onlySpreads(cx, probe, root, use);
  if (!tests) return hasNoRuntime(cx);
  cx.mayPauseSpreads = true;
  const isPaused = isOff(cx.spreadingName);
  return tests.length === 0 ? isPaused : make.either(tests.reduce(make.both, isPaused), hasNoRuntime(cx));
}

function reportOf(cx: Context, probe: Probe, subject: PlannedTerm, use: Use): t.Expression {
  const id = planSite(cx, probe, subject, use);
  const report = make.call(cx.tracker(), [make.number(id), ...probe.slots.map(read)]);
  return use.to?.flag ? make.sequence(make.assign(make.name(use.to.flag), make.number(1)), report) : report;
}

/**
 * Wraps `node`, whose tree is `root`, in its test.
 * @param subject The term that the site is about, when that is not the value of `node`.
 */
export function closeProbe(
  cx: Context,
  probe: Probe,
  root: PlannedTerm,
  node: t.Node,
  use: Use,
  trigger: Trigger = 'nan',
  subject = root,
): t.Expression {
  const binding = cx.bindings.of.get(node);
  const direct = binding && !binding.foreign && !cx.branchless ? (node as t.Identifier).name : undefined;
  const result = (probe.slots[0] = direct ?? takeTemporary(cx));
  root.slot = 0;
  if ((use.sink && use.sink.kind !== 'drop') || (use.to && trigger !== 'undefined')) noteRead(cx, node, 'watched');
  const first = direct ? (node as t.Identifier) : store(result, node);
  // The value of another subject is not the one that goes on.
  const to = subject === root && isWorthTest(cx, probe, root, trigger) ? use.to : undefined;
  const report = reportOf(cx, probe, subject, to === use.to ? use : withoutGoal(use));

  const isOnlyNote = trigger === 'undefined' || trigger === 'note';
  const tests =
    trigger === 'always' || trigger === 'note'
      ? []
      : trigger === 'undefined'
        ? [isDefined(first)]
        : testsFor(cx, probe, root, first, trigger, to);
  const isQuiet = isOnlyNote
    ? wantsNoNotes(cx)
    : trigger === 'nan' && subject === root
      ? needsNoCall(cx, probe, root, use)
      : hasNoRuntime(cx);
  if (cx.branchless) return withoutBranches(cx, result, tests.length > 0 ? tests : [make.sequence(first, make.number(0))], report);
  if (tests.length === 0) return make.sequence(first, make.choose(isQuiet, read(result), report));
  const all = tests.reduce((earlier, test) => make.both(earlier, test));
  // Arithmetic is inlined into other functions' loops. Elsewhere the longer form only uses up the inlining budget.
  const mayBeHot = cx.owner.loops.length > 0 || (root.kind !== 'read' && root.kind !== 'call') || root.name;
  const passed = mayBeHot && cx.owner.temporaries!.inUse < MAX_NESTED ? asSpeculation(all) : all;
  return make.choose(make.either(passed, isQuiet), read(result), report);
}

/**
 * A site as a statement of its own, about variables that have just been given their values:
 *
 *   a !== void 0 && b !== void 0 || typeof $n > "u" || $n(7, a, b);
 *
 * @param tests Without any, the runtime is always called.
 */
export function closeAsStatement(cx: Context, probe: Probe, root: PlannedTerm, use: Use, tests: t.Expression[]): t.Statement {
  const report = reportOf(cx, probe, root, use);
  if (!cx.branchless) {
    const isQuiet = probe.role === 'entry' || (cx.isLight && use.to) ? wantsNoNotes(cx) : hasNoRuntime(cx);
    const all = tests.reduce<t.Expression | undefined>((earlier, test) => (earlier ? make.both(earlier, test) : test), undefined);
    const quiet = all ? make.either(all, isQuiet) : isQuiet;
    return make.statement(make.either(quiet, report));
  }
  const quiet = takeTemporary(cx);
  cx.owner.temporaries!.inUse--;
  const steps = (tests.length > 0 ? tests : [make.number(0)]).map((test, index) =>
    make.assign(make.name(quiet), test, index === 0 ? '=' : '&&='),
  );
  return make.statement(make.sequence(...steps, ...[hasNoRuntime(cx), report].map((next) => make.assign(make.name(quiet), next, '||='))));
}

export const suspectTests = (cx: Context, probe: Probe, to: Goal): t.Expression[] =>
  cx.isLight ? [isDefined(read(probe.slots[0]))] : testsForSuspect(cx, probe, read(probe.slots[0]), to);
