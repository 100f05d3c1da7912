// An interpreter for a small part of JavaScript that knows where each NaN was born. It shares no code with nantrace.
import { parse } from 'acorn';

/** Stands for a NaN. `origins` has the place of every birth that went into it. */
export class Born {
  constructor(origins) {
    this.origins = origins;
  }
}

const bare = (value) => (value instanceof Born ? NaN : value);
const operatorFor = (text) => new Function('a', 'b', `return ${text}`);
const BUILT_INS = { Math, Number, parseInt, parseFloat, Infinity, undefined };

/**
 * Runs `code` with `globals`, and gives the number of births at each origin, by `line:column text`.
 * `await x` and `yield x` give `x`, so the program must not depend on the order of its tasks.
 */
export function interpret(code, globals) {
  const births = {};

  function operate(node, operation, operands) {
    const result = operation(...operands.map(bare));
    if (!Number.isNaN(result)) return result;
    const inherited = operands.filter((operand) => operand instanceof Born).flatMap(({ origins }) => origins);
    if (inherited.length > 0) return new Born([...new Set(inherited)]);
    const origin = `${node.loc.start.line}:${node.loc.start.column + 1} ${code.slice(node.start, node.end)}`;
    births[origin] = (births[origin] ?? 0) + 1;
    return new Born([origin]);
  }

  function reference(node, scope) {
    if (node.type === 'MemberExpression')
      return [run(node.object, scope), node.computed ? bare(run(node.property, scope)) : node.property.name];
    while (!Object.hasOwn(scope, node.name)) scope = Object.getPrototypeOf(scope);
    return [scope, node.name];
  }

  function read(node, scope) {
    const [holder, key] = reference(node, scope);
    return holder[key];
  }

  const takesRight = (operator, left) => ({ '||': !bare(left), '&&': Boolean(bare(left)), '??': left == null })[operator];

  function functionOf({ params, body }, scope) {
    return (...values) => {
      const inner = Object.create(scope);
      params.forEach((parameter, index) => {
        const takesDefault = parameter.right && values[index] === undefined;
        inner[(parameter.left ?? parameter).name] = takesDefault ? run(parameter.right, inner) : values[index];
      });
      return run(body, inner);
    };
  }

  function block({ body }, scope) {
    const inner = Object.create(scope);
    for (const statement of body) run(statement, inner);
  }

  const MEANINGS = {
    Program: block,
    BlockStatement: block,
    ExpressionStatement: (node, scope) => run(node.expression, scope),
    VariableDeclaration: (node, scope) =>
      node.declarations.forEach(({ id, init }) => (scope[id.name] = init ? run(init, scope) : undefined)),
    IfStatement: (node, scope) => run(bare(run(node.test, scope)) ? node.consequent : node.alternate, scope),
    ForStatement(node, scope) {
      const inner = Object.create(scope);
      for (run(node.init, inner); run(node.test, inner); run(node.update, inner)) run(node.body, inner);
    },
    Literal: (node) => node.value,
    Identifier: read,
    MemberExpression: read,
    ArrowFunctionExpression: functionOf,
    FunctionExpression: functionOf,
    AwaitExpression: (node, scope) => run(node.argument, scope),
    YieldExpression: (node, scope) => run(node.argument, scope),
    SequenceExpression: (node, scope) => node.expressions.map((part) => run(part, scope)).at(-1),
    ConditionalExpression: (node, scope) => MEANINGS.IfStatement(node, scope),
    UnaryExpression: (node, scope) => operate(node, operatorFor(`${node.operator} a`), [run(node.argument, scope)]),
    BinaryExpression: (node, scope) => operate(node, operatorFor(`a ${node.operator} b`), [run(node.left, scope), run(node.right, scope)]),
    LogicalExpression(node, scope) {
      const left = run(node.left, scope);
      return takesRight(node.operator, left) ? run(node.right, scope) : left;
    },
    AssignmentExpression(node, scope) {
      const [holder, key] = reference(node.left, scope);
      const operator = node.operator.slice(0, -1);
      const old = holder[key];
      const isLogical = takesRight(operator, old) !== undefined;
      if (isLogical && !takesRight(operator, old)) return old;
      const right = run(node.right, scope);
      return (holder[key] = operator === '' || isLogical ? right : operate(node, operatorFor(`a ${operator} b`), [old, right]));
    },
    UpdateExpression(node, scope) {
      const [holder, key] = reference(node.argument, scope);
      const old = holder[key];
      holder[key] = operate(node, operatorFor(`${node.operator}a`), [old]);
      return node.prefix || holder[key] instanceof Born ? holder[key] : Number(old);
    },
    CallExpression(node, scope) {
      const callee = run(node.callee, scope);
      const values = node.arguments.map((part) => run(part, scope));
      return String(callee).includes('[native code]') ? operate(node, callee, values) : callee(...values);
    },
  };

  const run = (node, scope) => MEANINGS[node.type](node, scope);

  run(parse(code, { ecmaVersion: 'latest', locations: true }), { ...BUILT_INS, ...globals });
  return births;
}
