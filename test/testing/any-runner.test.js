import { describe, expect, test } from 'vitest';
import { NODE, createProject, where } from '../support/project.js';
import { originsIn } from './runners.js';

const STATS = `export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const root = (value) => Math.sqrt(value);
export const orZero = (text) => Number(text) || 0;
`;
const MEAN = 'stats.mjs:1:33';
const ROOT = 'stats.mjs:2:32';

/** Runs a program, and gives what it passed to `tell` and the findings that were left for the report. */
async function run(body) {
  const main = `import { NaNError, allowNaN, assertNoNaN, capture } from 'nantrace';
    import { mean, orZero, root } from './stats.mjs';
    import { setTimeout as pause } from 'node:timers/promises';
    const tell = (value) => console.log(JSON.stringify(value));
    const list = (findings) => findings.map(({ origin, status }) => origin.line + ' ' + status);
    const thrownBy = async (action) => { try { await action(); } catch (error) { return error; } };
    ${body}`;
  const { stdout, stderr, code, findings } = await createProject({ 'stats.mjs': STATS, 'main.mjs': main }).trace(['main.mjs']);
  expect(code, stderr).toBe(0);
  return {
    told: stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
    left: findings.map(({ origin }) => where(origin)),
    printed: originsIn(stderr),
  };
}

test('capture gives the result and the findings, which go nowhere else', async () => {
  const outcome = await run(`
    const { result, findings } = capture(() => mean([]) > orZero('x'));
    tell([result, list(findings)]);
    const inner = capture(() => capture(() => mean([])).findings.length);
    tell([inner.result, inner.findings]);
    const all = await Promise.all([
      capture(async () => { await pause(10); mean([]); return 'slow'; }),
      capture(async () => { await pause(1); root(-1); await pause(20); return 'quick'; }),
    ]);
    tell(all.map(({ result, findings }) => [result, list(findings)]));`);
  const told = [
    [false, ['1 unhandled', '3 handled']],
    [1, []],
    [
      ['slow', ['1 unhandled']],
      ['quick', ['2 unhandled']],
    ],
  ];
  expect(outcome).toEqual({ told, left: [], printed: [] });
});

test('assertNoNaN gives the result, or throws a NaNError', async () => {
  const { told, left } = await run(`
    tell([assertNoNaN(() => orZero('x')), await assertNoNaN(async () => mean([4]))]);
    let sync;
    try { assertNoNaN(() => mean([]) > 1); } catch (error) { sync = error; }
    for (const error of [sync, await thrownBy(() => assertNoNaN(async () => { await pause(1); root(-1); }))]) {
      tell([error instanceof NaNError, error.name, error.message.split(' in ')[0], list(error.findings)]);
    }
    tell((await thrownBy(() => assertNoNaN(() => { throw new RangeError('own'); }))).message);
    tell((await thrownBy(() => assertNoNaN(3))).message);`);
  expect(told).toEqual([
    [0, 4],
    [true, 'NaNError', `NaN born at ${MEAN}`, ['1 unhandled']],
    [true, 'NaNError', `NaN born at ${ROOT}`, ['2 unhandled']],
    'own',
    'nantrace: assertNoNaN takes a function, not number',
  ]);
  expect(left).toEqual([]);
});

test('allowNaN ignores its births and what spreads from them, and nothing else', async () => {
  const outcome = await run(`
    tell(allowNaN(() => mean([])) * 2 > 1);
    const allowed = allowNaN(async () => { await pause(5); return mean([]); });
    root(-1);
    tell(String(await allowed));
    tell(assertNoNaN(() => allowNaN(() => mean([]) > 1)));`);
  expect(outcome).toEqual({ told: [false, 'NaN', false], left: [ROOT], printed: [ROOT] });
});

describe.each([
  ['node --test', [NODE, '--test'], "import { it } from 'node:test';"],
  ['Mocha', ['node_modules/mocha/bin/mocha.js'], ''],
])('nantrace --fail with %s', (_, command, head) => {
  const runWith = (body) => {
    const spec = `${head} import assert from 'node:assert'; import { allowNaN } from 'nantrace'; import { mean, orZero } from '../stats.mjs';
      it('passes', () => { ${body} });`;
    return createProject({ 'stats.mjs': STATS, 'test/a.test.mjs': spec }, { packages: ['mocha'] }).nantrace(['--fail', '--', ...command]);
  };

  test('fails a run whose tests pass over a NaN', async () => {
    const { code, stdout, stderr } = await runWith('assert.equal(mean([]) > 50, false);');
    expect([code, originsIn(stdout + stderr)]).toEqual([1, [MEAN]]);
    expect(stdout).toMatch(/pass 1|1 passing/);
  });

  test('passes a run whose NaNs are handled, allowed or asserted on', async () => {
    const { code, stdout, stderr } = await runWith("orZero('x'); allowNaN(() => mean([]) > 50); assert.strictEqual(mean([]), NaN);");
    expect([code, originsIn(stdout + stderr)]).toEqual([0, []]);
  });
});
