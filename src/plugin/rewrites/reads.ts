/** Variables, properties and other values that are only read. They get a site when they meet a sink. */
import type * as t from '@babel/types';
import { NO_SLOT } from '../../../runtime/contract/site.js';
import { visitChildren } from '../children.js';
import { OBJECT, VALUE } from '../context.js';
import type { Context, Use } from '../context.js';
import { mayBeNaN } from '../analysis/kinds.js';
import { closeProbe, openProbe } from '../emit/probe.js';
import type { Trigger } from '../emit/probe.js';
import { isFromSource, rootOf } from '../syntax.js';
import type { Member } from '../syntax.js';
import { withTemporaries } from '../emit/temporaries.js';
import { readTerm } from '../emit/terms.js';
import { isWrittenNaN, visitWritten } from './written.js';

/** A bundler drops the code behind `if (__DEV__)` or `if (module.hot)` only while it can read the condition. */
function isBuildFlag(cx: Context, node: t.Node): boolean {
  const root = rootOf(node);
  if (root.type !== 'Identifier') return root.type === 'MetaProperty';
  const binding = cx.bindings.of.get(root);
  if (binding && !binding.importedFrom) return false;
  return (
    /^(__\w+|[A-Z][A-Z\d_]+)$/.test(root.name) || (!binding && ['process', 'module', 'require', 'define', 'exports'].includes(root.name))
  );
}

export const triggerFor = (use: Use): Trigger => (use.deep ? 'always' : use.dates ? 'nan-or-object' : 'nan');

/** Rewrites what is inside `node`, and tests its value if that meets a sink. */
export function watch(cx: Context, node: t.Node, use: Use, rewriteInside: () => t.Node): t.Node {
  const wanted = use.sink && isFromSource(node) && (use.deep || use.dates || mayBeNaN(cx.kindOf(node))) && !isBuildFlag(cx, node);
  if (!wanted || (use.sink!.kind === 'print' && !cx.meanings.importOf(node))) return rewriteInside();
  return withTemporaries(cx, node, () => {
    const probe = openProbe(node);
    const term = readTerm(cx, probe, node);
    // Only an undefined operand needs the whole path; here the last name is enough.
    if (term.path) term.path = { root: NO_SLOT, keys: term.path.keys.slice(-1).filter((key) => typeof key === 'string') };
    probe.slots.length = 1;
    return closeProbe(cx, probe, term, rewriteInside(), use, triggerFor(use));
  });
}

export function visitIdentifier(cx: Context, node: t.Identifier, use: Use): t.Node {
  if (node.name === 'NaN' && isWrittenNaN(cx, node)) return visitWritten(cx, node, use);
  return use.sink ? watch(cx, node, use, () => node) : node;
}

export function visitMember(cx: Context, node: Member, use: Use): t.Node {
  if (isWrittenNaN(cx, node)) return visitWritten(cx, node, use);
  const inside = (): t.Node => {
    node.object = cx.visit(node.object, OBJECT);
    if (node.computed) node.property = cx.visit(node.property, VALUE);
    return node;
  };
  return use.sink ? watch(cx, node, use, inside) : inside();
}

export const visitAwait = (cx: Context, node: t.AwaitExpression, use: Use): t.Node =>
  watch(cx, node, use, () => visitChildren(cx, node, { argument: OBJECT }));

export const visitYield = (cx: Context, node: t.YieldExpression, use: Use): t.Node =>
  watch(cx, node, use, () => visitChildren(cx, node, { argument: node.delegate ? OBJECT : VALUE }));
