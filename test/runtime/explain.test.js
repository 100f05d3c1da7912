import { inspect } from 'node:util';
import fc from 'fast-check';
import { explain, reset, scan } from 'nantrace';
import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';

const AMONG_OTHERS = 'const z = 0, o = {}, earlier = z / z, x = o.width * 2, later = parseInt("x");';

describe('explain names the birth of this NaN, not the first or the last', () => {
  test.each([
    ['({ v: x + 1 }).v', 'exact'],
    ['new Map([[1, x]]).get(1)', 'exact'],
    ['Float32Array.of(x)[0] * 3', 'exact'],
    ['Math.max(0, x)', 'exact'],
    ['Math.min(...[1, x])', 'exact'],
    ['Math.hypot(3, x)', 'exact'],
    ['x ** 2', 'exact'],
    ['((f) => f(1, x))(Math.max)', 'exact'],
    ['parseFloat(x)', 'exact'],
    ['new Date(x)', 'exact'],
    ['new Date(x) - 1', 'exact'],
    ['new Date(new Date(x)).getFullYear()', 'exact'],
    ['[x].map(Math.round)[0]', 'exact'],
    ['structuredClone({ x }).x', 'inferred'],
    ['structuredClone({ x }).x + 1', 'inferred'],
    ['outside.launder(x)', 'inferred'],
  ])('%s', (route, confidence) => {
    const why = explain(evaluate(`${AMONG_OTHERS} return ${route};`, { outside: { launder: () => NaN } }).result);
    expect([why.origin.expression, why.confidence]).toEqual(['o.width * 2', confidence]);
  });
});

test('a NaN that untraced code has kept, and stripped of its tag, is not called exact', () => {
  const outside = { keep() {}, fetch: () => NaN };
  expect(explain(evaluate(`${AMONG_OTHERS} outside.keep(x); return outside.fetch();`, { outside }).result).confidence).toBe('inferred');
});

test('explain gives nothing for what is no NaN', () => {
  evaluate(AMONG_OTHERS);
  expect([1, 'NaN', undefined, new Date(0), {}].map((value) => explain(value))).toEqual(Array(5).fill(undefined));
});

test('an explanation prints as the report does', () => {
  const why = explain(evaluate('const o = { w: 1 };\nreturn o.width * 2;').result);
  expect(inspect(why)).toMatch(/^NaN born at snippet-\d+\.js:2:8 \(exact\)\n[^]*o\.width is undefined \(o has: w\)/);
  expect(`${why}`).toBe(inspect(why));
});

test('scan gives the path to each NaN, through every kind of container, and runs no getter', () => {
  const { result } =
    evaluate(`const n = +'x', state = { list: [1, { n }], 'a b': Float32Array.of(1, n), map: new Map([['k', n]]), set: new Set([1, n]),
    when: new Date(n), get trap() { throw new Error('ran'); } }; state.self = state; return state;`);
  const hits = scan(result);
  expect(hits.map(({ path }) => path)).toEqual(['list[1].n', '["a b"][1]', 'map.get("k")', 'set.values()[1]', 'when']);
  expect(hits.map(({ explanation }) => explanation.origin.expression)).toEqual(Array(5).fill("+'x'"));
});

test('scan goes to any depth', () => {
  let chain = { end: NaN };
  for (let depth = 0; depth < 50_000; depth++) chain = { chain };
  expect(scan(chain)[0].path).toBe(`${'chain.'.repeat(50_000)}end`);
});

const ORIGINS = ['zero / zero', 'box.width * 2', 'parseFloat("x")', 'Math.sqrt(zero - 1)', 'Date.parse("soon")', '-box.height'];
const STEPS = [
  'v * 2 + 1',
  '1 / v',
  '-v',
  'v % 3',
  'v ** 2',
  '2 ** v',
  'Math.max(v, 1)',
  'Math.min(...[1, v])',
  'Math.hypot(v, 1)',
  'Math.floor(v)',
  'Math.sin(v)',
  'Number(v)',
  '(shared.f32[0] = v, shared.f32[0])',
  '(shared.f64[0] = v, shared.f64[0])',
  '(shared.list[0] = v, shared.list[0])',
  '((a) => (a[0] = v, a[0]))([1, 2])',
  'shared.list.fill(v)[1]',
  '(shared.box.v = v, shared.box.v += 1)',
  '(shared.box.v = v, ++shared.box.v)',
  'shared.map.set(0, v).get(0)',
  'new Date(v).getTime()',
  'outside.launder(v)',
  'outside.double(v)',
  'outside.stale(v)',
  'Number(String(v))',
];

test('along random routes, hot enough to be optimised, no exact answer is wrong', () => {
  const outside = { launder: () => NaN, double: (v) => v * 2, stale: (v) => Math.max(v, 0) };
  const routes = fc.array(fc.array(fc.constantFrom(...STEPS), { minLength: 1, maxLength: 5 }), { minLength: 3, maxLength: 3 });
  const tally = { exact: 0, inferred: 0 };
  const property = fc.property(routes, (chosen) => {
    // Text carries nothing, so a NaN that is parsed back from it is a birth of its own.
    const { result } = evaluate(
      `const zero = 0, box = {}, shared = { f32: new Float32Array(1), f64: new Float64Array(1), list: [0.5, 0.5], box: { v: 0.5 }, map: new Map() };
      const origins = [${ORIGINS.map((origin) => `() => ${origin}`)}];
      const routes = [${chosen.map((steps) => `(v) => { ${steps.map((step) => `v = ${step};`).join(' ')} return v; }`)}];
      const answers = [];
      for (let turn = 0; turn < 20000; turn++) {
        const route = turn % routes.length, origin = (turn * 7 >> 2) % origins.length;
        const value = routes[route](turn < 9000 ? turn + 0.5 : origins[origin]());
        if (turn >= 9000 && turn % 97 === 0) answers.push([route, origin, nantrace.explain(value)]);
      }
      return answers;`,
      { outside },
    );
    for (const [route, origin, why] of result) {
      tally[why.confidence]++;
      const truth = chosen[route].includes('Number(String(v))') ? 'Number(String(v))' : ORIGINS[origin];
      if (why.confidence === 'exact') expect(why.origin.expression).toBe(truth);
    }
  });
  fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 25) });
  expect(tally.exact).toBeGreaterThan(tally.inferred);
  reset();
});
