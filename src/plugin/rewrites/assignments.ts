/**
 * `=`, compound assignments, `++` and `--`. The tagged NaN is what must be stored, so the operation
 * is spelt out, with the object and the key evaluated once:
 *
 *   rows[next()].sum += x   becomes   ($0 = rows[next()]).sum = probe($0.sum + x)
 */
import type * as t from '@babel/types';
import type { Term, TermKind } from '../../../runtime/contract/site.js';
import { visitChildren } from '../children.js';
import { OBJECT, VALUE, check, leak } from '../context.js';
import type { Context, Use } from '../context.js';
import { noteCheck } from '../analysis/guards.js';
import { mayBeNaN } from '../analysis/kinds.js';
import * as make from '../emit/nodes.js';
import { bitwiseUse } from './operators.js';
import { closeProbe, hold, openProbe, read, slotFor, store, termAt, unchanging } from '../emit/probe.js';
import type { Probe } from '../emit/probe.js';
import { ARITHMETIC, BITWISE, keyName, unwrap } from '../syntax.js';
import { takeTemporary, withTemporaries } from '../emit/temporaries.js';
import { operand, readTerm, testOperands } from '../emit/terms.js';

type Target = t.Identifier | t.MemberExpression;

/** V8 refuses `this.#total++` before it calls a getter that has no setter, so that is not spelt out. */
function isTarget(cx: Context, node: t.Node): node is Target {
  if (node.type !== 'MemberExpression') return node.type === 'Identifier';
  return node.property.type !== 'PrivateName' || cx.bindings.privateMethods.get(node.property.id.name) !== false;
}

/** Evaluates a part of the target once, and gives the variable that has its value from then on. */
function pin(cx: Context, probe: Probe, target: t.MemberExpression, part: 'object' | 'property'): string {
  const variable = unchanging(cx, probe, target[part]);
  if (variable) return variable;
  const rewritten = cx.visit(target[part], part === 'object' ? OBJECT : VALUE);
  const temporary = takeTemporary(cx);
  target[part] = store(temporary, rewritten);
  return temporary;
}

/** Pins the target's parts, and gives the code and the term for a second mention of it, which reads it. */
function readBack(cx: Context, probe: Probe, target: Target, written: t.Node): { term: Term; node: t.Expression } {
  const term = termAt(probe, 'read', written);
  if (target.type === 'Identifier') {
    const variable = unchanging(cx, probe, target);
    if (!variable) return { term, node: hold(cx, probe, term, make.name(target.name)) };
    term.slot = slotFor(probe, variable);
    return { term, node: make.name(variable) };
  }
  const { property, computed } = target;
  const object = target.object.type === 'Super' ? undefined : pin(cx, probe, target, 'object');
  const named = keyName(property, computed);
  const key = named === undefined ? pin(cx, probe, target, 'property') : undefined;
  if (object && property.type !== 'PrivateName') term.path = { root: slotFor(probe, object), keys: [named ?? slotFor(probe, key!)] };
  const sameKey = key
    ? read(key)
    : property.type === 'PrivateName'
      ? { type: property.type, id: make.name(property.id.name) }
      : property.type === 'NumericLiteral'
        ? make.number(property.value)
        : computed
          ? make.string(named!)
          : make.name(named!);
  return { term, node: hold(cx, probe, term, make.member(object ? read(object) : { type: 'Super' }, sameKey, computed)) };
}

function visitArithmetic(cx: Context, node: t.AssignmentExpression, target: Target, use: Use): t.Node {
  const operator = node.operator.slice(0, -1);
  const kinds = [cx.kindOf(target), cx.kindOf(node.right)];
  // A variable is stored to after the test, so only the right side can change what was read from it.
  const probe = openProbe(target.type === 'Identifier' ? { ...node, start: target.end } : node);
  const root = termAt(probe, operator as TermKind, node);
  const old = readBack(cx, probe, target, node.left);
  const change = operand(cx, probe, node.right);
  root.children.push(old.term, change.term);
  testOperands(probe, operator, root.children, kinds);
  return make.assign(
    target,
    closeProbe(cx, probe, root, make.binary(operator, old.node, change.node), { sink: use.sink, storedIn: target }),
  );
}

const mayBeObject = (cx: Context, node: t.Node): boolean => cx.kindOf(node) === 'plain' || cx.branchless;

/** `box.size ||= 1` becomes `probe(box.size) || (box.size = 1)`. */
function visitFallback(cx: Context, node: t.AssignmentExpression, target: t.MemberExpression): t.Node {
  noteCheck(cx, target);
  const probe = openProbe(node);
  const { term, node: held } = readBack(cx, probe, target, node.left);
  const again = (held as t.AssignmentExpression).right;
  const left = closeProbe(cx, probe, term, target, check(node));
  return { type: 'LogicalExpression', operator: '||', left, right: make.assign(again, cx.visit(node.right, { storedIn: target })) };
}

/** `x |= 1` and `x ||= 1` are sinks for `x` too, which a look at the variable beforehand shows. */
function withLookAt(cx: Context, node: t.AssignmentExpression, target: t.Node, use: Use): t.Node {
  const binding = cx.bindings.of.get(target);
  if (!binding || binding.foreign || !mayBeNaN(cx.kindOf(target))) return node;
  if (use.sink?.kind === 'check') noteCheck(cx, target);
  return withTemporaries(cx, node, () => {
    const probe = openProbe(node);
    return make.sequence(closeProbe(cx, probe, readTerm(cx, probe, target), make.name((target as t.Identifier).name), use), node);
  });
}

export function visitAssignment(cx: Context, node: t.AssignmentExpression, use: Use): t.Node {
  const target = unwrap(node.left);
  const operator = node.operator.slice(0, -1);
  if (node.start === undefined) return visitChildren(cx, node, { left: OBJECT });
  if (operator === '') {
    const right = isTarget(cx, target)
      ? { ...use, notNumber: false, discarded: false, storedIn: target, onlyStored: use.discarded }
      : { ...OBJECT, storedIn: target };
    return visitChildren(cx, node, { left: OBJECT, right });
  }
  if (ARITHMETIC.has(operator) && isTarget(cx, target) && mayBeNaN(cx.kindOf(node))) {
    return withTemporaries(cx, node, () => visitArithmetic(cx, node, target, use));
  }
  if (operator === '||' && target.type === 'MemberExpression' && !mayBeObject(cx, node.right)) {
    return withTemporaries(cx, node, () => visitFallback(cx, node, target));
  }
  const toText = operator === '+' && cx.kindOf(node) === 'text';
  const right = BITWISE.has(operator) ? bitwiseUse(cx, node.right, node) : toText ? leak(node) : { storedIn: target };
  visitChildren(cx, node, { left: OBJECT, right });
  if (operator === '||') return withLookAt(cx, node, target, check(node));
  return BITWISE.has(operator) || toText ? withLookAt(cx, node, target, leak(node)) : node;
}

/**
 *   x++   becomes   x = probe(($0 = x, ++$0))
 *
 * and where its value is used, that is the old value as a number, or else the tagged NaN.
 */
export function visitUpdate(cx: Context, node: t.UpdateExpression, use: Use): t.Node {
  const target = unwrap(node.argument);
  if (node.start === undefined || !isTarget(cx, target) || !mayBeNaN(cx.kindOf(node))) return visitChildren(cx, node, { argument: OBJECT });
  return withTemporaries(cx, node, () => {
    const probe = openProbe(target.type === 'Identifier' ? { ...node, start: node.end } : node);
    const old = readBack(cx, probe, target, node.argument);
    const root = termAt(probe, 'update', node, [old.term]);
    const changing = takeTemporary(cx);
    const load = make.assign(make.name(changing), old.node);
    const stored: Use = { sink: use.sink, storedIn: target };
    if (node.prefix || use.discarded) {
      return make.assign(
        target,
        closeProbe(cx, probe, root, make.sequence(load, make.update(node.operator, make.name(changing), true)), stored),
      );
    }
    const before = takeTemporary(cx);
    const step = make.assign(make.name(before), make.update(node.operator, make.name(changing), false));
    const after = make.assign(make.name(changing), closeProbe(cx, probe, root, make.sequence(load, step, make.name(changing)), stored));
    const isNumber = make.binary('===', make.name(changing), make.name(changing));
    if (!cx.branchless) return make.sequence(make.assign(target, after), make.choose(isNumber, make.name(before), make.name(changing)));
    const settled = takeTemporary(cx);
    const keepTag = make.assign(make.name(settled), make.assign(make.name(before), make.name(changing)), '||=');
    return make.sequence(make.assign(target, after), make.assign(make.name(settled), isNumber), keepTag, make.name(before));
  });
}
