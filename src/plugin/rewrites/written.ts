/** A NaN that is written in the source. */
import type * as t from '@babel/types';
import type { Context, Use } from '../context.js';
import { closeProbe, openProbe, termAt } from '../emit/probe.js';
import { isMember, lastName, unwrap } from '../syntax.js';
import { withTemporaries } from '../emit/temporaries.js';

export function isWrittenNaN(cx: Context, node: t.Node): boolean {
  const inner = unwrap(node);
  if (inner.type === 'Identifier') return inner.name === 'NaN' && !cx.bindings.of.has(inner);
  return isMember(inner) && lastName(inner) === 'NaN' && /^(Number\.)?NaN$/.test(cx.meanings.globalName(inner) ?? '');
}

/** `NAN = 0 / 0` is how a NaN is written where the global of that name is not trusted. */
export function isSpeltOutNaN(node: t.BinaryExpression, use: Use): boolean {
  const isZero = (side: t.Node): boolean => side.type === 'NumericLiteral' && side.value === 0;
  return (
    node.operator === '/' &&
    isZero(node.left) &&
    isZero(node.right) &&
    use.storedIn !== undefined &&
    /nan$/i.test(lastName(use.storedIn) ?? '')
  );
}

export function visitWritten(cx: Context, node: t.Node, use: Use): t.Node {
  if (use.notNumber || use.sink?.kind === 'print') return node;
  return withTemporaries(cx, node, () => {
    const probe = openProbe(node);
    return closeProbe(cx, probe, termAt(probe, 'written', node), node, use, 'always');
  });
}
