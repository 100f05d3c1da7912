import { configure, onNaN } from 'nantrace';
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';

async function run(code, flags = [], context) {
  const project = createProject({ 'main.mjs': `import * as nantrace from 'nantrace';\n${code}` }, { test: context });
  const result = await project.trace([...flags, 'main.mjs']);
  expect(result.code, result.stderr).toBe(0);
  return { ...result, lines: result.stdout.trimEnd().split('\n') };
}

describe.concurrent('the API', () => {
  test('a listener hears each finding once, as soon as it is known to be unhandled', async (context) => {
    const { lines } = await run(
      `const stop = nantrace.onNaN((finding) => console.log('heard', finding.origin.expression));
      let u;
      const resting = u - 1, handled = u * 3 || 0;
      for (let i = 0; i < 3; i++) { const n = u * 2; console.log('born'); n > 1; }
      await Promise.resolve();
      console.log('end of task');
      setTimeout(() => { stop(); u / 2 > 1; console.log(nantrace.getFindings().map((f) => f.status).join()); }, 20);`,
      [],
      context,
    );
    expect(lines).toEqual(['born', 'heard u * 2', 'born', 'born', 'end of task', 'heard u - 1', 'unhandled,handled,unhandled,unhandled']);
  });

  test('a listener that throws, or makes a NaN, neither breaks the program nor loops', async (context) => {
    const { lines, stderr } = await run(
      `let u, calls = 0;
      nantrace.onNaN(() => { throw new Error('my own fault'); });
      nantrace.onNaN(() => { calls++; u / 2 > 1; });
      console.log(u * 2 > 1, calls);`,
      [],
      context,
    );
    expect(lines).toEqual(['false 1']);
    expect(stderr).toContain('an onNaN listener threw: Error: my own fault');
  });

  test('after reset, an old NaN is never explained by a new finding', async (context) => {
    const { lines, findings } = await run(
      `let u; const old = u * 2;
      nantrace.reset();
      const fresh = u / 2;
      console.log(nantrace.explain(old), nantrace.explain(old + 1), nantrace.explain(fresh).confidence);`,
      [],
      context,
    );
    expect(lines).toEqual(['undefined undefined exact']);
    expect(findings.map(({ origin }) => origin.expression)).toEqual(['u / 2']);
  });

  test('a NaN from another thread is never exact', async (context) => {
    const { lines } = await run(
      `import { Worker, isMainThread, workerData } from 'node:worker_threads';
      let u;
      if (isMainThread) {
        const own = u * 2, bytes = new SharedArrayBuffer(16);
        await new Promise((done) => new Worker(new URL(import.meta.url), { workerData: bytes }).on('exit', done));
        console.log([new Float64Array(bytes)[0], new Float32Array(bytes)[2], own].map((n) => nantrace.explain(n).confidence).join());
      } else new Float64Array(workerData)[0] = new Float32Array(workerData)[2] = u / 2;`,
      [],
      context,
    );
    expect(lines).toEqual(['inferred,inferred,exact']);
  });

  test('the ESM and CommonJS copies share one state', async (context) => {
    const { lines } = await run(
      `const other = (await import('node:module')).createRequire(import.meta.url)('nantrace');
      let u; u * 2;
      console.log(other.getFindings !== nantrace.getFindings, other.getFindings().length, other.NaNError === nantrace.NaNError);
      other.reset();
      console.log(nantrace.getFindings().length);`,
      [],
      context,
    );
    expect(lines).toEqual(['true 1 true', '0']);
  });

  test('throw mode throws at the birth, unless the source shows a check', async (context) => {
    const { lines } = await run(
      `const attempt = (action) => { try { action(); console.log('spared'); } catch (e) { console.log(e instanceof nantrace.NaNError, e.findings[0].origin.expression, e.stack.split('\\n')[1].includes('main.mjs')); } };
      attempt(() => Number('x') || 0);
      attempt(() => { const n = parseInt('x'); if (!(n > 0)) return; });
      attempt(() => { const o = {}; o.n = +'x'; return Number.isFinite(o.n); });
      attempt(() => { const d = new Date(''); return isNaN(d.getTime()); });
      attempt(() => ['x'].map(Number).filter(Number.isFinite));
      attempt(() => { const hue = NaN; return [hue]; });
      attempt(() => nantrace.allowNaN(() => +'x'));
      attempt(() => { const n = parseFloat('x'), m = 1; return isNaN(m) || [n]; });
      attempt(() => { const hue = NaN; return String(hue + 1); });`,
      ['--throw'],
      context,
    );
    expect(lines).toEqual([...Array(7).fill('spared'), "true parseFloat('x') true", 'true NaN true']);
  });

  test("the callers of a birth in a parameter default are the function's own", async (context) => {
    const { findings } = await run(
      'function pad(box, gap = box.w / 2) { return [gap]; }\nfunction draw() { pad({}); }\ndraw();',
      [],
      context,
    );
    expect(findings[0].stack.map(({ line }) => line)).toEqual([3, 4]);
  });

  test('silent mode prints nothing and still records', async (context) => {
    const { stderr, findings } = await run(`nantrace.configure({ mode: 'silent' }); let u; u * 2 > 1;`, [], context);
    expect([stderr, findings.length]).toEqual(['', 1]);
  });

  test('handled findings fail nothing, and show only with --all', async (context) => {
    const code = `console.log(Number('x') || 0);`;
    expect((await run(code, ['--fail'], context)).stderr).toMatch(/^nantrace: no unhandled NaN in 1 file; 1 handled/);
    expect((await run(code, ['--all'], context)).stderr).toContain('NaN born at main.mjs:2:13 (handled)');
  });

  test('without tags the bits stay as they are, and origins are inferred by name', async (context) => {
    const { lines, findings } = await run(
      `let u; const a = u * 2, b = u / 2, c = a + 1;
      console.log(new Uint32Array(Float64Array.of(a).buffer)[0], nantrace.explain(c).origin.expression, nantrace.explain(c).confidence);
      isNaN(b);`,
      ['--no-tags'],
      context,
    );
    expect(lines).toEqual(['0 u * 2 inferred']);
    expect(findings.map(({ status }) => status)).toEqual(['unhandled', 'handled']);
  });

  test('ten million births and spreads leave memory flat, hold no object, and give one report', async (context) => {
    const { lines, stderr, findings } = await run(
      `(await import('node:v8')).setFlagsFromString('--expose-gc');
      const gc = (await import('node:vm')).runInNewContext('gc'), used = () => (gc(), process.memoryUsage().heapUsed);
      const area = (box) => box.w * box.h, grow = (n) => n + 1, loop = (turns, box) => { let n; for (let i = 0; i < turns; i++) n = grow(area(box)); return n; };
      const held = (() => { const box = { w: 1 }; loop(1e5, box); return new WeakRef(box); })();
      await new Promise((done) => setTimeout(done, 5));
      const before = used(), last = loop(1e7 - 1e5, { w: 2 });
      console.log(used() - before < 1e6, held.deref(), nantrace.explain(last).confidence);`,
      [],
      context,
    );
    expect(lines).toEqual(['true undefined exact']);
    expect([findings.length, findings[0].count, stderr.match(/NaN born/g).length]).toEqual([1, 1e7, 1]);
  });
});

test('bad arguments are named', () => {
  expect(() => configure({ mode: 'loud' })).toThrow('mode must be one of warn, throw, break, silent, not "loud"');
  expect(() => configure({ tag: false })).toThrow('no setting "tag"');
  expect(() => onNaN()).toThrow('onNaN takes a function');
});
