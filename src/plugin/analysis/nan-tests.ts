/** Explicit tests for NaN, and which branch of a condition a NaN takes because of one. */
import type * as t from '@babel/types';
import type { Context } from '../context.js';
import { BITWISE, EQUALITY, ORDERING, essence, isCall, isMember, lastName, spelling, unwrap } from '../syntax.js';
import type { Call } from '../syntax.js';
import { makerName } from './known-calls.js';

const ROUNDINGS = new Set(['floor', 'ceil', 'round', 'trunc', 'Number', 'parseInt', 'parseFloat']);
const WARNING = /console|log|warn|error|report|assert|invariant|fail/i;

/** `x` for `Math.floor(x)`, `x | 0` and `~~x`, which a program compares with `x` to see whether that is whole. */
export function unrounded(cx: Context, node: t.Node): t.Node {
  const inner = essence(node);
  if (isCall(inner) && inner.arguments.length > 0 && ROUNDINGS.has(makerName(cx.meanings.globalName(inner.callee)) ?? ''))
    return inner.arguments[0];
  if (inner.type === 'UnaryExpression' && inner.operator === '~') return unrounded(cx, inner.argument);
  return inner.type === 'BinaryExpression' && BITWISE.has(inner.operator) && inner.right.type === 'NumericLiteral' ? inner.left : inner;
}

export function areSame(cx: Context, a: t.Node, b: t.Node): boolean {
  const spelt = spelling(a);
  if (spelt !== undefined) return spelt === spelling(b);
  return a.end! - a.start! === b.end! - b.start! && cx.source.slice(a.start!, a.end!) === cx.source.slice(b.start!, b.end!);
}

export function comparesWithItself(cx: Context, { left, right, operator }: t.BinaryExpression): boolean {
  return ORDERING.has(operator) ? areSame(cx, left, right) : areSame(cx, unrounded(cx, left), unrounded(cx, right));
}

const isNumber = (node: t.Node, value: number): boolean => node.type === 'NumericLiteral' && node.value === value;

/** `x * 0`, `x - x` and `x % 1` are compared with 0 to learn what kind of number `x` is. */
export function probesKind(cx: Context, side: t.Node, other: t.Node): boolean {
  const inner = essence(side);
  if (inner.type !== 'BinaryExpression' || !isNumber(essence(other), 0)) return false;
  const { operator, left, right } = inner;
  if (operator === '*') return isNumber(left, 0) || isNumber(right, 0);
  return operator === '%' ? isNumber(right, 1) : operator === '-' && areSame(cx, left, right);
}

/** What a condition gives for a NaN, if it has an explicit test for one. A test for whole numbers fails for much else. */
export function valueForNaN(cx: Context, test: t.Node, depth = 0): boolean | undefined {
  const inner = essence(test);
  if (depth > 6) return undefined;
  if (inner.type === 'UnaryExpression' && inner.operator === '!') {
    const value = valueForNaN(cx, inner.argument, depth + 1);
    return value === undefined ? undefined : !value;
  }
  if (inner.type === 'LogicalExpression') return valueForNaN(cx, inner.right, depth + 1) ?? valueForNaN(cx, inner.left, depth + 1);
  if (isCall(inner)) {
    const name = lastName(inner.callee) ?? '';
    if (name === 'is') return inner.arguments.some((part) => lastName(part) === 'NaN') || undefined;
    return /isNaN$/i.test(name) ? true : /isFinite(Number)?$/i.test(name) ? false : undefined;
  }
  const isComparison = inner.type === 'BinaryExpression' && (EQUALITY.has(inner.operator) || ORDERING.has(inner.operator));
  return isComparison && areSame(cx, inner.left, inner.right) ? inner.operator[0] === '!' : undefined;
}

/** Whether a branch does nothing but warn, throw or give up, and so puts no other value in a NaN's place. */
export function onlyWarns(cx: Context, branch: t.Node | null | undefined): boolean {
  if (branch?.type === 'BlockStatement') return branch.body.every((statement) => onlyWarns(cx, statement));
  if (branch?.type === 'ReturnStatement') return !branch.argument;
  if (branch?.type === 'DebuggerStatement' || branch?.type === 'ThrowStatement') return true;
  const call = branch?.type === 'ExpressionStatement' ? essence(branch.expression) : branch;
  return Boolean(call) && isCall(call!) && WARNING.test(spelling((call as Call).callee) ?? '');
}

export function isWrittenNaN(cx: Context, node: t.Node): boolean {
  const inner = unwrap(node);
  if (inner.type === 'Identifier') return inner.name === 'NaN' && !cx.bindings.of.has(inner);
  return isMember(inner) && lastName(inner) === 'NaN' && /^(Number\.)?NaN$/.test(cx.meanings.globalName(inner) ?? '');
}
