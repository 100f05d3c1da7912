/** Calls and `new`. `call-roles.ts` says which of these treatments a call gets. */
import type * as t from '@babel/types';
import { NO_SLOT } from '../../../runtime/contract/site.js';
import type { Term } from '../../../runtime/contract/site.js';
import { classifyCall, mappedBuiltIn } from '../analysis/call-roles.js';
import type { CallRole } from '../analysis/call-roles.js';
import { visitChildren, visitKey } from '../children.js';
import { CALLEE, OBJECT, VALUE, check, leak } from '../context.js';
import type { Context, Use } from '../context.js';
import { noteCheck } from '../analysis/guards.js';
import { hashOf } from '../../source/hash.js';
import { mayBeNaN } from '../analysis/kinds.js';
import { DATE_SETTER, FLOAT_ARRAY, makerName } from '../analysis/known-calls.js';
import { closeProbe, hold, openProbe, termAt } from '../emit/probe.js';
import type { Probe, Trigger } from '../emit/probe.js';
import { watch } from './reads.js';
import { isFromSource, isFunction, isMember, lastName, rootOf, unwrap } from '../syntax.js';
import type { Call, Member } from '../syntax.js';
import { withTemporaries } from '../emit/temporaries.js';
import { argumentTerms, callTerm, pathOf } from '../emit/terms.js';
import { isWrittenNaN } from './written.js';

type Treatment = (cx: Context, node: Call, use: Use) => t.Node;

/** Rewrites the callee, and each argument for the use that `useOf` gives it. */
function visitParts<N extends Call | t.NewExpression>(cx: Context, node: N, useOf: (index: number) => Use = () => VALUE): N {
  node.callee = cx.visit(node.callee, CALLEE);
  node.arguments.forEach((part, index) => (node.arguments[index] = cx.visit(part, useOf(index))));
  return node;
}

const onFirst = (use: Use) => (index: number) => (index === 0 ? use : VALUE);

/** React's fast refresh finds components by the shape of `const Chart = memo(...)`. */
const mayBeComponent = ({ storedIn }: Use): boolean => storedIn?.type === 'Identifier' && /^[A-Z].*[a-z]/.test(storedIn.name);

const ordinary: Treatment = (cx, node, use) => watch(cx, node, use, () => visitParts(cx, node));

const numeric: Treatment = (cx, node, use) => {
  const builtIn = makerName(cx.meanings.globalName(node.callee)) !== undefined;
  const changesDate = DATE_SETTER.test(lastName(node.callee) ?? '') && (use.discarded || !use.notNumber);
  const inChain = use.notNumber && node.type === 'OptionalCallExpression';
  if (inChain || (!builtIn && !changesDate && (use.notNumber || mayBeComponent(use))) || use.deep) return ordinary(cx, node, use);
  return withTemporaries(cx, node, () => {
    const probe = openProbe(node);
    return closeProbe(cx, probe, callTerm(cx, probe, node), node, use, use.dates && !builtIn ? 'nan-or-object' : 'nan');
  });
};

/** Only the functions among the arguments are traced. */
function leaveStatic<N extends Call | t.NewExpression>(cx: Context, node: N): N {
  if (node.callee.type !== 'Import' && !isMember(node.callee)) node.callee = cx.visit(node.callee, CALLEE);
  for (const part of node.arguments) if (isFunction(part)) cx.visit(part, VALUE);
  return node;
}

/** Fast refresh resets a component's state when the text of its initial value changes, and a site's id is in that text. */
const hook: Treatment = (cx, node) => {
  const initial = ['useState', 'useReducer'].indexOf(lastName(node.callee)!);
  const { stableSeed } = cx;
  node.callee = cx.visit(node.callee, CALLEE);
  node.arguments.forEach((part, index) => {
    if (index === initial && isFromSource(part)) cx.stableSeed = hashOf(`${cx.owner.name}${cx.source.slice(part.start!, part.end!)}`);
    node.arguments[index] = cx.visit(part, VALUE);
    cx.stableSeed = stableSeed;
  });
  return node;
};

/**
 * A term for the object that a method is called on. Where a path leads to it, the call stays as it is
 * written, because the engine quotes the callee in "x.y.map is not a function".
 */
function receiverTerm(cx: Context, probe: Probe, node: Call, use: Use = OBJECT): Term {
  const callee = unwrap(node.callee) as Member;
  const term = termAt(probe, 'read', callee.object ?? callee);
  if (!isMember(callee)) return term;
  term.path = pathOf(cx, probe, callee.object);
  const holds = term.path === undefined && callee.type === 'MemberExpression' && callee.object.type !== 'Super';
  callee.object = cx.visit(callee.object, holds ? use : OBJECT);
  if (holds) callee.object = hold(cx, probe, term, callee.object);
  return term;
}

/** A site about the receiver of a method, or about its elements. */
function aboutReceiver(cx: Context, node: Call, use: Use, trigger: Trigger, firstArgument: Use, receiverUse?: Use): t.Node {
  return withTemporaries(cx, node, () => {
    const probe = openProbe(node);
    const subject = receiverTerm(cx, probe, node, receiverUse);
    node.arguments.forEach((part, index) => (node.arguments[index] = cx.visit(part, index === 0 ? firstArgument : VALUE)));
    return closeProbe(cx, probe, termAt(probe, 'read', node), node, use, trigger, subject);
  });
}

/** Wrapping a link of an optional chain would end the chain there. */
const isChainLink = (node: Call, use: Use): boolean => node.type === 'OptionalCallExpression' && use.notNumber === true && !use.discarded;

const toText: Treatment = (cx, node, use) => {
  const callee = unwrap(node.callee);
  if (!isMember(callee) || isChainLink(node, use)) return visitParts(cx, node);
  const receiver = unwrap(callee.object);
  if (!mayBeNaN(cx.kindOf(receiver)) || receiver.type === 'Super') return visitParts(cx, node);
  const quoted =
    receiver.type === 'Identifier' || receiver.type === 'ThisExpression' || isMember(receiver) || callee.type !== 'MemberExpression';
  if (quoted && !isWrittenNaN(cx, receiver)) return aboutReceiver(cx, node, leak(node), 'nan-text', VALUE);
  callee.object = cx.visit(callee.object, leak(node));
  visitKey(cx, node, 'arguments', VALUE);
  return node;
};

const each: Treatment = (cx, node, use) => {
  if (isChainLink(node, use)) return visitParts(cx, node);
  return withTemporaries(cx, node, () => {
    const probe = openProbe(node);
    const root = termAt(probe, 'each', node);
    root.name = mappedBuiltIn(cx, node);
    if (lastName(node.callee) === 'from') {
      const list = termAt(probe, 'read', node.arguments[0]);
      list.path = { root: NO_SLOT, keys: [] };
      node.arguments[0] = hold(cx, probe, list, cx.visit(node.arguments[0], OBJECT));
      root.children.push(list);
    } else root.children.push(receiverTerm(cx, probe, node));
    const passed: Use = use.deep ? use : { storedIn: use.storedIn };
    const rewritten = closeProbe(cx, probe, root, node, passed, 'always');
    cx.sites[cx.sites.length - 1].guarded ||= use.elementsChecked;
    return rewritten;
  });
};

const checkEach: Treatment = (cx, node, use) => {
  const callee = unwrap(node.callee);
  if (isChainLink(node, use)) return visitParts(cx, node);
  if (isMember(callee)) noteCheck(cx, callee.object);
  return aboutReceiver(cx, node, { ...check(node), deep: true }, 'always', OBJECT, { ...OBJECT, elementsChecked: true });
};

const search: Treatment = (cx, node, use) =>
  isWrittenNaN(cx, node.arguments[0]) && !isChainLink(node, use)
    ? aboutReceiver(cx, node, { ...leak(node), deep: true }, 'always', OBJECT)
    : visitParts(cx, node, onFirst(leak(node)));

const BYTES: Use = { bytes: true };

const TREATMENTS: Record<CallRole, Treatment> = {
  numeric,
  ordinary,
  static: leaveStatic,
  hook,
  'to-text': toText,
  each,
  'check-each': checkEach,
  search,
  check: (cx, node) =>
    visitParts(cx, node, onFirst({ ...check(node), dates: cx.infinity || !cx.meanings.globalName(node.callee)?.startsWith('Number.') })),
  'same-as-nan': (cx, node) => visitParts(cx, node, (index) => (isWrittenNaN(cx, node.arguments[index]) ? OBJECT : check(node))),
  leak: (cx, node, use) => visitParts(cx, node, () => (use.condition && lastName(node.callee) === 'Boolean' ? use : leak(node))),
  // A replacer can deal with a NaN, and is traced itself.
  stringify: (cx, node) =>
    visitParts(cx, node, onFirst(node.arguments[1] && isFunction(node.arguments[1]) ? VALUE : { ...leak(node), deep: true })),
  clone: (cx, node, use) => watch(cx, node, use, () => visitParts(cx, node, onFirst({ sink: { kind: 'drop' }, deep: true }))),
  bytes: (cx, node) =>
    visitParts(cx, node, (index) => (lastName(node.callee) === 'fill' && index === 0 ? { ...BYTES, sink: { kind: 'drop' } } : BYTES)),
  print: (cx, node) => visitParts(cx, node, () => ({ sink: { kind: 'print' } })),
};

export const visitCall: Treatment = (cx, node, use) => TREATMENTS[classifyCall(cx, node)](cx, node, use);

export function visitNew(cx: Context, node: t.NewExpression, use: Use): t.Node {
  const name = cx.meanings.globalName(node.callee) ?? '';
  const isAddress = name === 'URL' && node.arguments[1] && rootOf(node.arguments[1]).type === 'MetaProperty';
  if (isAddress) return leaveStatic(cx, node);
  if (name !== 'Date' || node.arguments.length === 0 || cx.pureAt.has(node.start!))
    return visitParts(cx, node, () => (FLOAT_ARRAY.test(name) ? BYTES : VALUE));
  // No test of a date is invisible to a spy on `getTime`, so the runtime looks at every one.
  return withTemporaries(cx, node, () => {
    const probe = openProbe(node);
    const root = termAt(probe, 'call', node);
    root.name = 'Date';
    root.children = argumentTerms(cx, probe, node, 'Date');
    return closeProbe(cx, probe, root, node, { ...use, deep: false }, 'always');
  });
}

export const visitTaggedTemplate = (cx: Context, node: t.TaggedTemplateExpression): t.Node => {
  node.tag = cx.visit(node.tag, CALLEE);
  visitChildren(cx, node.quasi);
  return node;
};
