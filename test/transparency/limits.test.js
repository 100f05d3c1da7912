import { expect, test } from 'vitest';
import { MAX_DEPTH } from '../../src/plugin/analysis/bindings.ts';
import { MAX_SOURCE_LENGTH } from '../../src/plugin/instrument.ts';
import { createProject } from '../support/project.js';
import { logOf } from './same.js';
import { VARIANTS, runtime, trace } from './variants.js';

const PLAIN = VARIANTS.filter(({ name }) => ['text-commonjs', 'text-script-branchless-infinity', 'babel-commonjs'].includes(name));
const HEAD = 'const box = { one: 1, zero: 0, self() { return this; } }, same = (x) => x; let { one, zero } = box;';

/** Babel itself fails on a row of more than about a thousand. */
const lengthFor = ({ backEnd }) => (backEnd === 'text' ? 6000 : 600);
const origins = () => runtime.getFindings().map(({ origin }) => origin.expression);

async function expectSameLog(code, variant) {
  const untraced = await logOf(code, variant);
  expect(await logOf(trace(code, variant), variant)).toEqual(untraced);
}

const CHAINS = {
  'a sum': (length) => `log(one${' + one'.repeat(length / 2)} + zero / zero${' - box.one'.repeat(length / 2)});`,
  'a text': (length) => `const text = "a"${' + one + "b"'.repeat(length / 2)} + zero / zero; log(text);`,
  'a condition': (length) => `log(zero / zero${' || zero && one'.repeat(length)} || log("last") || one || log("never"));`,
  'else if': (length) => `${'if (one < zero) log("never"); else '.repeat(Math.min(length, 1500))}log(zero / zero);`,
  '?:': (length) => `log(${'one < zero ? "never" : '.repeat(Math.min(length, 1500))}zero / zero);`,
  'method calls': () => `log(box${'.self()'.repeat(300)}.one + zero / zero);`,
};

test.for(Object.entries(CHAINS))('a long chain is traced: %s', async ([, chain]) => {
  for (const variant of PLAIN) {
    await expectSameLog(HEAD + chain(lengthFor(variant)), variant);
    expect(origins()).toEqual(['zero / zero']);
  }
});

test.for(PLAIN)('a birth is found at each place in a long row, and lines stay where they are: $name', async (variant) => {
  const length = 100;
  const terms = Array.from({ length }, (_, index) => `terms[${index}]`);
  const code = `const sum = (terms) => ${terms.join('\n+ ')};
    for (let at = 1; at < ${length}; at++) log(sum(Array(${length}).fill(1).fill(undefined, at, at + 1)));
    log(${variant.backEnd === 'text' ? '/:\\d+/.exec(new Error().stack)[0]' : ''});`;
  await expectSameLog(code, variant);
  expect(new Set(runtime.getFindings().map(({ cause }) => cause))).toEqual(new Set(['undefined']));
  expect(runtime.getFindings().reduce((births, { count }) => births + count, 0)).toBe(length - 1);
});

test.for(PLAIN)('a long row without a site is left as it is: $name', async (variant) => {
  const row = `"a"${' + "b"'.repeat(200)}`;
  expect(trace(`void (${row});`, variant)).toBeUndefined();
  expect(trace(`${HEAD} log(${row}, one * 2);`, variant)).toContain(row);
});

const NESTINGS = [
  ['one * (', ')'],
  ['same(', ')'],
  ['box.one += ', '', 2],
  ['one += ', '', 2],
  ['box.one = ', ''],
  ['Math.abs(', ')'],
  ['new Date(', ')'],
  ['zero || (', ')'],
];
const nested = ([open, close, each = 1], levels) => `${HEAD} log(${open.repeat(levels / each)}zero / zero${close.repeat(levels / each)});`;

test.for(NESTINGS)('code just within the depth limit is traced and runs: %s', async (nesting) => {
  for (const variant of PLAIN) {
    await expectSameLog(nested(nesting, MAX_DEPTH - 5), variant);
    expect(origins()).toContain('zero / zero');
  }
});

test.concurrent.for([
  ['depth', nested(NESTINGS[0], MAX_DEPTH + 1), `nested more than ${MAX_DEPTH} levels deep`],
  ['size', `${HEAD} log(zero / zero); //${' '.repeat(MAX_SOURCE_LENGTH)}`, 'larger than 20 MB'],
  [
    'the heap',
    `${HEAD} log(zero / zero); () => {${'box.one += one * zero;'.repeat(50_000)}}`,
    'could fill the heap',
    '--max-old-space-size=64',
  ],
])('past the limit of %s, a file runs untraced with one warning', async ([, code, reason, NODE_OPTIONS = ''], context) => {
  const project = createProject({ 'main.cjs': `const { log } = console; ${code}` }, { test: context });
  const { code: status, stdout, stderr, findings } = await project.trace(['main.cjs'], { env: { NODE_OPTIONS } });
  expect({ status, stdout, findings }).toEqual({ status: 0, stdout: 'NaN\n', findings: [] });
  expect(stderr.split('\n').filter((line) => line.includes('not traced'))).toEqual([expect.stringContaining(reason)]);
});

test('recursion that takes a third of the stack untraced fits traced', async (context) => {
  const main = `const sum = (n, box) => (n > 0 ? box.step * n + sum(n - 1, box) : 0), wanted = Number(process.argv[2] ?? 0);
    let deepest = wanted;
    if (wanted) sum(wanted, {});
    else try { for (;;) { sum(deepest + 200, { step: 1 }); deepest += 200; } } catch {}
    console.log(deepest);`;
  const project = createProject({ 'main.cjs': main }, { test: context });
  const third = String(Math.floor((await project.node(['--no-opt', 'main.cjs'])).stdout / 3));
  const { code, stdout, findings } = await project.trace(['main.cjs', third]);
  expect({ code, stdout }).toEqual({ code: 0, stdout: `${third}\n` });
  expect(findings.map(({ origin }) => origin.expression)).toEqual(['box.step * n']);
});
