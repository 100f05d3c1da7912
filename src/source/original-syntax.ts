/** The expressions of an original source, which turn two mapped tokens into an exact range. */
import type * as t from '@babel/types';
import { lastAtMost } from '../../runtime/contract/sorted.js';
import { parse } from './parse.js';

export interface Expression {
  type: string;
  start: number;
  end: number;
  /** Absent for the outermost expression of a statement. */
  parent: Expression | undefined;
}

/** Gives the smallest expression that holds both offsets. */
export type FindExpression = (from: number, to: number) => Expression | undefined;

const IS_EXPRESSION = /(Expression|Literal|Identifier|TypeAssertion|MetaProperty|JSXElement|JSXFragment)$/;
const ENDS_EXPRESSIONS = /(Statement|Declaration|Declarator|ClassBody|JSXExpressionContainer)$/;

function collect(program: t.Program): Expression[] {
  const found: Expression[] = [];
  const pending: [t.Node, Expression | undefined][] = [[program, undefined]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, outer] = next;
    let parent = ENDS_EXPRESSIONS.test(node.type) ? undefined : outer;
    if (IS_EXPRESSION.test(node.type)) found.push((parent = { type: node.type, start: node.start!, end: node.end!, parent }));
    for (const [key, value] of Object.entries(node)) {
      // The name after a dot is no expression of its own.
      if (typeof value !== 'object' || (key === 'property' && !(node as t.MemberExpression).computed)) continue;
      for (const child of [value].flat() as (t.Node | null)[]) if (child?.type) pending.push([child, parent]);
    }
  }
  return found.sort((a, b) => a.start - b.start || b.end - a.end);
}

/** Gives nothing for a source that is not JavaScript or TypeScript. */
export function expressionsOf(text: string, file: string): FindExpression | undefined {
  let all: Expression[];
  try {
    if (!/\.[cm]?[jt]sx?$/.test(file)) return undefined;
    all = collect(parse(text, file, undefined));
  } catch {
    return undefined;
  }
  const starts = all.map(({ start }) => start);
  return (from, to) => {
    let expression: Expression | undefined = starts[0] <= from ? all[lastAtMost(starts, from)] : undefined;
    while (expression && expression.end <= to) expression = expression.parent;
    return expression;
  };
}
