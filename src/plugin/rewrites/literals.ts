/** Objects, arrays, templates and JSX: where their parts go. */
import type * as t from '@babel/types';
import { mayBeSuspect } from '../analysis/variables.js';
import { visitChildren, visitKey } from '../children.js';
import { KEY, OBJECT, VALUE } from '../context.js';
import type { Context, Use } from '../context.js';
import { planSite } from '../emit/plan.js';
import { createTerm, openProbe } from '../emit/probe.js';
import type { Probe } from '../emit/probe.js';
import { takeTemporary, withTemporaries } from '../emit/temporaries.js';
import { isFromSource, keyName } from '../syntax.js';
import { partOfText } from './operators.js';
import * as make from '../emit/nodes.js';

/** A longer literal is a table of data. */
const MAX_NOTED_PARTS = 24;

/** A sink for the whole of a literal is one for each of its parts. */
function forParts(use: Use): Use {
  if (use.deep || use.partsAreShown) return { ...use, to: undefined, storedIn: undefined };
  return use.bytes ? { bytes: true } : VALUE;
}

/** Gives the use of a part with a key. */
type UseOfPart = (key: string | undefined, at?: t.Node) => Use;

/**
 * A part is noted before its object exists, so the runtime is shown the object afterwards, if a part was noted:
 *
 *   { a: x }   becomes   ($0 = 0, $1 = { a: test(x) ? x : ($0 = 1, $n(7, x)) }, $0 ? $n(8, $1) : $1)
 */
function notingParts(cx: Context, node: t.Node, values: t.Node[], use: Use, rewrite: (useOf: UseOfPart) => void): t.Node {
  const plain = forParts(use);
  const isNoted = plain === VALUE && !cx.owner.makesNoNotes && !use.notNumber && isFromSource(node) && values.length <= MAX_NOTED_PARTS;
  const { temporaries } = cx.owner;
  if (!isNoted || !temporaries || temporaries.inFile || !values.some((value) => mayBeSuspect(cx, value))) {
    rewrite(() => plain);
    return node;
  }
  return withTemporaries(cx, node, () => {
    const id = cx.literals++;
    const flag = cx.branchless ? undefined : takeTemporary(cx);
    const sitesBefore = cx.sites.length;
    rewrite((name, at) => (name === undefined ? VALUE : { to: { kind: 'part', at, id, name, flag } }));
    const hasNotedPart = cx.sites.slice(sitesBefore).some(({ to }) => to?.kind === 'part' && to.id === id);
    if (!flag || !hasNotedPart) return node;
    const probe: Probe = { ...openProbe(node), role: 'literal', slots: [takeTemporary(cx)] };
    const [made] = probe.slots;
    const site = planSite(cx, probe, createTerm('read', node.start!, 1), { to: { kind: 'part', id } });
    const report = make.call(cx.tracker(), [make.number(site), make.name(made)]);
    const reset = make.assign(make.name(flag), make.number(0));
    return make.sequence(reset, make.assign(make.name(made), node), make.choose(make.name(flag), report, make.name(made)));
  });
}

export function visitArray(cx: Context, node: t.ArrayExpression, use: Use): t.Node {
  const { elements } = node;
  const firstSpread = elements.findIndex((element) => element?.type === 'SpreadElement');
  const keyAt = (index: number): string | undefined => (firstSpread < 0 || index < firstSpread ? `${index}` : undefined);
  const values = elements.filter((element, index) => element !== null && keyAt(index) !== undefined) as t.Node[];
  return notingParts(cx, node, values, use, (useOf) => {
    elements.forEach((element, index) => (elements[index] = element && cx.visit(element, useOf(keyAt(index), node))));
  });
}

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
  const values = exported ? [] : node.properties.flatMap((property) => (property.type === 'ObjectProperty' ? [property.value] : []));
  // What is spread in later may take the place of a part.
  const lastSpread = node.properties.findLastIndex(({ type }) => type === 'SpreadElement');
  return notingParts(cx, node, values, use, (useOf) => {
    node.properties.forEach((property, index) => {
      if (property.type !== 'ObjectProperty') return void cx.visit(property, VALUE);
      if (property.computed) visitKey(cx, property, 'key', KEY);
      const { value, key, computed } = property;
      const name = keyName(key, computed);
      if (exported && cx.owner.temporaries) keepExportsReadable(cx, property);
      else if (name !== '__proto__' || !property.shorthand)
        visitKey(cx, property, 'value', {
          ...useOf(index > lastSpread ? name : undefined, property),
          storedIn: computed ? undefined : key,
        });
      if (property.value !== value) property.shorthand = false;
    });
  });
}

export const visitTemplate = (cx: Context, node: t.TemplateLiteral, use: Use): t.Node =>
  visitChildren(cx, node, { expressions: isFromSource(node) ? partOfText(cx, node, use) : VALUE });
