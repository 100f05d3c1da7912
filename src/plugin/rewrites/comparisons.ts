/** A comparison lets a NaN leak as `false`, unless it is written to catch one. */
import type * as t from '@babel/types';
import { visitChildren, visitKey } from '../children.js';
import { noteRead } from '../analysis/confinement.js';
import { OBJECT, VALUE, check, leak } from '../context.js';
import type { Context, Use } from '../context.js';
import { makerName } from '../analysis/known-calls.js';
import { BITWISE, ORDERING, essence, isCall, isFromSource, lastName, spelling } from '../syntax.js';
import { isWrittenNaN } from './written.js';

const ROUNDINGS = new Set(['floor', 'ceil', 'round', 'trunc', 'Number', 'parseInt', 'parseFloat']);

/** `x` for `Math.floor(x)`, `x | 0` and `~~x`, which a program compares with `x` to see whether that is whole. */
function unrounded(cx: Context, node: t.Node): t.Node {
  const inner = essence(node);
  if (isCall(inner) && inner.arguments.length > 0 && ROUNDINGS.has(makerName(cx.meanings.globalName(inner.callee)) ?? ''))
    return inner.arguments[0];
  if (inner.type === 'UnaryExpression' && inner.operator === '~') return unrounded(cx, inner.argument);
  return inner.type === 'BinaryExpression' && BITWISE.has(inner.operator) && inner.right.type === 'NumericLiteral' ? inner.left : inner;
}

function comparesWithItself(cx: Context, { left, right, operator }: t.BinaryExpression): boolean {
  const [a, b] = ORDERING.has(operator) ? [left, right] : [unrounded(cx, left), unrounded(cx, right)];
  const spelt = spelling(a);
  if (spelt !== undefined) return spelt === spelling(b);
  return a.end! - a.start! === b.end! - b.start! && cx.source.slice(a.start!, a.end!) === cx.source.slice(b.start!, b.end!);
}

/** The check comes before the rounding, which would otherwise count as a spread. */
function visitChecked(cx: Context, side: t.Node, use: Use): t.Node {
  const inner = essence(side);
  const rounds = isCall(inner) && unrounded(cx, inner) !== inner && cx.meanings.globalName(inner.callee)!.startsWith('Math.');
  if (!rounds) return cx.visit(side, use);
  visitKey(cx, inner, 'arguments', use);
  return side;
}

/** What a NaN or an Invalid Date turns into, written out or in a constant. */
function isTextOfNaN(cx: Context, node: t.Node): boolean {
  const writes = cx.bindings.of.get(node)?.writes;
  const written = writes?.length === 1 ? writes[0].value : node;
  return written?.type === 'StringLiteral' ? ['NaN', 'Invalid Date'].includes(written.value) : /^INVALID_DATE/.test(lastName(node) ?? '');
}

/** `String(x) === "NaN"` and `x.toString() === "Invalid Date"` check `x`. */
function visitDescribed(cx: Context, side: t.Node, use: Use): t.Node {
  const inner = essence(side);
  if (inner.type !== 'CallExpression') return cx.visit(side, use);
  const { callee } = inner;
  if (cx.meanings.globalName(callee) === 'String') visitKey(cx, inner, 'arguments', use);
  else if (callee.type === 'MemberExpression' && lastName(callee) === 'toString') visitKey(cx, callee, 'object', use);
  else return cx.visit(side, VALUE);
  return side;
}

/** `text.charCodeAt(at) === 48` asks what a call gave, and is done with it. */
function equalityUse(cx: Context, side: t.Node, other: t.Node): Use {
  if (essence(other).type !== 'NumericLiteral') return VALUE;
  noteRead(cx, side, 'compared');
  return isCall(essence(side)) ? OBJECT : VALUE;
}

export function visitComparison(cx: Context, node: t.BinaryExpression, use: Use): t.Node {
  if (!isFromSource(node)) return visitChildren(cx, node);
  const { left, right } = node;
  if (isWrittenNaN(cx, left)) return visitChildren(cx, node, { left: OBJECT, right: leak(node) });
  if (isWrittenNaN(cx, right)) return visitChildren(cx, node, { left: leak(node), right: OBJECT });
  if (comparesWithItself(cx, node)) {
    const checked = { ...check(node), selfCompared: true };
    node.left = visitChecked(cx, left, checked) as t.Expression;
    node.right = (essence(right).type === 'Identifier' ? right : visitChecked(cx, right, checked)) as t.Expression;
    return node;
  }
  const described = isTextOfNaN(cx, left) ? 'right' : isTextOfNaN(cx, right) && 'left';
  if (described) {
    node[described] = visitDescribed(cx, node[described], { ...check(node), dates: true }) as t.Expression;
    return node;
  }
  if (!ORDERING.has(node.operator))
    return visitChildren(cx, node, { left: equalityUse(cx, left, right), right: equalityUse(cx, right, left) });
  const sides = use.negated ? check(use.sink?.at ?? node) : leak(node);
  return visitChildren(cx, node, { left: sides, right: sides });
}

/** `case NaN` never matches. */
export function visitSwitch(cx: Context, node: t.SwitchStatement): t.Node {
  const never = node.cases.find(({ test }) => test && isWrittenNaN(cx, test));
  visitKey(cx, node, 'discriminant', never ? leak(node.discriminant) : VALUE);
  for (const each of node.cases) visitChildren(cx, each, { test: each === never ? OBJECT : VALUE });
  return node;
}
