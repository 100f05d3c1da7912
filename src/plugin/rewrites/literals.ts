/** Objects, arrays, templates and JSX: where their parts go. */
import type * as t from '@babel/types';
import { visitChildren, visitKey } from '../children.js';
import { OBJECT, VALUE, leak } from '../context.js';
import type { Context, Use } from '../context.js';
import * as make from '../emit/nodes.js';
import { isFromSource } from '../syntax.js';
import { takeTemporary } from '../emit/temporaries.js';

/** A sink for the whole of a literal is one for each of its parts. */
const forParts = (use: Use): Use => (use.deep ? use : use.bytes ? { bytes: true } : VALUE);

export const visitArray = (cx: Context, node: t.ArrayExpression, use: Use): t.Node => visitChildren(cx, node, { elements: forParts(use) });

export const visitSpread = (cx: Context, node: t.SpreadElement | t.JSXSpreadAttribute): t.Node =>
  visitChildren(cx, node, { argument: OBJECT });

/**
 * Node finds the names in `module.exports = { a: f(), b }` only while each value starts with a name,
 * and stops after the first that is more than a name.
 */
function keepExportsReadable(cx: Context, property: t.ObjectProperty): void {
  const original = property.value;
  if (original.type === 'Identifier' || !cx.owner.temporaries) return;
  const rewritten = cx.visit(original, { storedIn: property.key });
  const startsWithName = /[\w$]/.test(cx.source[original.start!] ?? '') && rewritten !== original;
  property.value = startsWithName ? make.replacing(original, make.assign(make.name(takeTemporary(cx)), rewritten)) : rewritten;
}

export function visitObject(cx: Context, node: t.ObjectExpression, use: Use): t.Node {
  const exported = use.storedIn !== undefined && cx.meanings.globalName(use.storedIn) === 'module.exports';
  for (const property of node.properties) {
    if (property.type !== 'ObjectProperty') {
      cx.visit(property, VALUE);
      continue;
    }
    if (property.computed) visitKey(cx, property, 'key', VALUE);
    const { value, key, computed } = property;
    if (exported && cx.owner.temporaries) keepExportsReadable(cx, property);
    else if ((key as t.Identifier).name !== '__proto__' || !property.shorthand)
      visitKey(cx, property, 'value', { ...forParts(use), storedIn: computed ? undefined : key });
    if (property.value !== value) property.shorthand = false;
  }
  return node;
}

export const visitTemplate = (cx: Context, node: t.TemplateLiteral): t.Node =>
  visitChildren(cx, node, { expressions: isFromSource(node) ? leak(node) : VALUE });

export const visitJsxValue = (cx: Context, node: t.JSXExpressionContainer, use: Use): t.Node =>
  visitChildren(cx, node, { expression: use.notNumber || !isFromSource(node) ? VALUE : use.sink ? use : leak(node) });

export function visitJsxAttribute(cx: Context, node: t.JSXAttribute): t.Node {
  const { name } = node.name;
  const neverText = typeof name === 'string' && /^(ref|on[A-Z].*)$/.test(name);
  visitKey(cx, node, 'value', neverText || !isFromSource(node) ? OBJECT : leak(node));
  return node;
}
