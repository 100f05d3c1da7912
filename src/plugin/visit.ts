/** What is done with each type of node. Any other type only has its children visited. */
import type * as t from '@babel/types';
import { visitAssignment, visitUpdate } from './rewrites/assignments.js';
import { isOnlyTypes } from './analysis/bindings.js';
import { visitCall, visitNew, visitTaggedTemplate } from './rewrites/calls.js';
import { branchByBranch, cuttingLongRows } from './rewrites/chains.js';
import { visitChildren, visitKey } from './children.js';
import { visitSwitch } from './rewrites/comparisons.js';
import { visitBranch, visitConditional, visitFor, visitLogical } from './rewrites/conditions.js';
import { CALLEE, DISCARDED, OBJECT, VALUE } from './context.js';
import type { Context, Use, Visitor } from './context.js';
import { visitField, visitFunction, visitOwnBlock } from './rewrites/functions.js';
import { noteCheck } from './analysis/guards.js';
import { visitArray, visitJsxAttribute, visitJsxValue, visitObject, visitSpread, visitTemplate } from './rewrites/literals.js';
import { visitBinary, visitUnary } from './rewrites/operators.js';
import { visitAwait, visitIdentifier, visitMember, visitYield } from './rewrites/reads.js';
import type { Wrapper } from './syntax.js';

const leaveAlone: Visitor<t.Node> = (_, node) => node;

const passThrough: Visitor<Wrapper> = (cx, node, use) => {
  visitKey(cx, node, 'expression', use);
  return node;
};

const storing = (place: t.Node): Use => ({ storedIn: place, notNumber: place.type !== 'Identifier' });

const visitSequence: Visitor<t.SequenceExpression> = (cx, node, use) => {
  node.expressions = node.expressions.map((part, index, all) => cx.visit(part, index === all.length - 1 ? use : DISCARDED));
  return node;
};

const visitLoopOver: Visitor<t.ForInStatement | t.ForOfStatement> = (cx, node) => visitChildren(cx, node, { left: OBJECT, right: OBJECT });
function asLoop<N extends t.Node>(visitor: Visitor<N>): Visitor<N> {
  return (cx, node, use) => {
    const { owner } = cx;
    owner.loops = (owner.loops ?? 0) + 1;
    const rewritten = visitor(cx, node, use);
    owner.loops--;
    return rewritten;
  };
}

const visitClass: Visitor<t.Class> = (cx, node) => visitChildren(cx, node, { id: OBJECT, superClass: CALLEE });

const VISITORS: { [Type in t.Node['type']]?: Visitor<Extract<t.Node, { type: Type }>> } = {
  BinaryExpression: cuttingLongRows(visitBinary),
  UnaryExpression: visitUnary,
  AssignmentExpression: visitAssignment,
  UpdateExpression: visitUpdate,
  CallExpression: visitCall,
  OptionalCallExpression: visitCall,
  NewExpression: visitNew,
  TaggedTemplateExpression: visitTaggedTemplate,

  Identifier: visitIdentifier,
  MemberExpression: visitMember,
  OptionalMemberExpression: visitMember,
  AwaitExpression: visitAwait,
  YieldExpression: visitYield,

  LogicalExpression: cuttingLongRows(visitLogical),
  ConditionalExpression: branchByBranch(visitConditional),
  IfStatement: branchByBranch<t.IfStatement>(visitBranch),
  WhileStatement: asLoop(visitBranch),
  DoWhileStatement: asLoop(visitBranch),
  ForStatement: asLoop(visitFor),
  SwitchStatement: visitSwitch,

  TemplateLiteral: visitTemplate,
  ArrayExpression: visitArray,
  ObjectExpression: visitObject,
  SpreadElement: visitSpread,
  JSXSpreadAttribute: visitSpread,
  JSXAttribute: visitJsxAttribute,
  JSXExpressionContainer: visitJsxValue,

  FunctionDeclaration: visitFunction,
  FunctionExpression: visitFunction,
  ArrowFunctionExpression: visitFunction,
  ObjectMethod: visitFunction,
  ClassMethod: visitFunction,
  ClassPrivateMethod: visitFunction,
  ClassProperty: visitField,
  ClassPrivateProperty: visitField,
  ClassAccessorProperty: visitField,
  StaticBlock: visitOwnBlock,
  TSModuleBlock: visitOwnBlock,
  ClassDeclaration: visitClass,
  ClassExpression: visitClass,
  Decorator: (cx, node) => visitChildren(cx, node, { expression: CALLEE }),

  VariableDeclarator: (cx, node) => visitChildren(cx, node, { id: OBJECT, init: { ...storing(node.id), onlyStored: true } }),
  AssignmentPattern: (cx, node) => visitChildren(cx, node, { left: OBJECT, right: storing(node.left) }),
  ArrayPattern: (cx, node) => visitChildren(cx, node, { elements: OBJECT }),
  ObjectProperty: (cx, node) => visitChildren(cx, node, { value: OBJECT }),
  RestElement: (cx, node) => visitChildren(cx, node, { argument: OBJECT }),
  ForInStatement: asLoop(visitLoopOver),
  ForOfStatement: asLoop(visitLoopOver),
  // The last statement of a script is its value, so there `x++` must still give the old one.
  ExpressionStatement: (cx, node) =>
    visitChildren(cx, node, { expression: cx.owner.id === 0 && !cx.owner.temporaries ? OBJECT : DISCARDED }),
  ThrowStatement: (cx, node) => visitChildren(cx, node, { argument: OBJECT }),
  ExportDefaultDeclaration: (cx, node) => visitChildren(cx, node, { declaration: OBJECT }),
  SequenceExpression: visitSequence,

  ParenthesizedExpression: passThrough,
  TSAsExpression: passThrough,
  TSSatisfiesExpression: passThrough,
  TSNonNullExpression: passThrough,
  TSTypeAssertion: passThrough,
  TypeCastExpression: passThrough,
  TSInstantiationExpression: (cx, node) => visitChildren(cx, node, { expression: CALLEE }),

  // Its object would be asked for the temporaries and the runtime, and a proxy would see that.
  WithStatement: leaveAlone,
  // Compilers work out the members.
  TSEnumDeclaration: leaveAlone,
  ImportExpression: leaveAlone,
  ImportDeclaration: leaveAlone,
  TSImportEqualsDeclaration: leaveAlone,
  StringLiteral: leaveAlone,
  NumericLiteral: leaveAlone,
};

export function visit(cx: Context, node: t.Node, use: Use = VALUE): t.Node {
  if (use.sink?.kind === 'check') noteCheck(cx, node);
  const visitor = VISITORS[node.type] as Visitor<t.Node> | undefined;
  if (node.type !== 'Identifier' && isOnlyTypes(node)) return node;
  return visitor ? visitor(cx, node, use) : visitChildren(cx, node);
}
