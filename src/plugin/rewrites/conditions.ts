/** Truthiness: `x` or `!x` as a condition and `x || fallback` are checks, and `!!x` as a value is a leak. */
import type * as t from '@babel/types';
import { visitChildren } from '../children.js';
import { CONDITION, DISCARDED, OBJECT, leak } from '../context.js';
import type { Context, Use } from '../context.js';
import { essence, isFromSource, isFunction } from '../syntax.js';

const conditionAt = (at: t.Node, negated = false): Use => ({
  sink: { kind: 'check', at: isFromSource(at) ? at : undefined },
  condition: true,
  negated,
});

export function visitNot(cx: Context, node: t.UnaryExpression, use: Use): t.Node {
  const inner = essence(node.argument);
  if (inner.type !== 'UnaryExpression' || inner.operator !== '!') {
    return visitChildren(cx, node, { argument: conditionAt(node, !use.negated) });
  }
  visitChildren(cx, inner, { argument: use.condition || !isFromSource(node) ? conditionAt(node, use.negated) : leak(node) });
  return node;
}

const OBJECT_LITERALS = new Set(['ObjectExpression', 'ArrayExpression', 'NewExpression', 'ClassExpression']);

export function visitLogical(cx: Context, node: t.LogicalExpression, use: Use): t.Node {
  // `x && <Chart />` puts `x` on the page when it is NaN.
  const passesOn = node.operator === '??' || (node.operator === '&&' && use.sink?.kind === 'leak');
  const fallback = essence(node.right);
  const holdsObject = use.notNumber && !use.discarded && (use.callee || OBJECT_LITERALS.has(fallback.type) || isFunction(fallback));
  const left = passesOn ? use : holdsObject ? OBJECT : use.condition ? use : { ...conditionAt(node), storedIn: use.storedIn };
  return visitChildren(cx, node, { left, right: use });
}

export const visitConditional = (cx: Context, node: t.ConditionalExpression, use: Use): t.Node =>
  visitChildren(cx, node, { test: CONDITION, consequent: use, alternate: use });

export const visitBranch = (cx: Context, node: t.IfStatement | t.WhileStatement | t.DoWhileStatement): t.Node =>
  visitChildren(cx, node, { test: CONDITION });

export const visitFor = (cx: Context, node: t.ForStatement): t.Node =>
  visitChildren(cx, node, { init: DISCARDED, test: CONDITION, update: DISCARDED });
