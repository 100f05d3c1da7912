// npm run bench [-- --node <binary>]... [--only <workload>]... [--rounds N] [--run-time-only]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { transformSync } from 'esbuild';
import { REPOSITORY, VARIANTS, bundle } from './prepare.js';
import { measureStart } from './start.js';

const CLEAN = ['gl-matrix', 'three', 'd3-force', 'ml-matrix', 'simplex-noise', 'matter-js', 'acorn'];
const WITH_NANS = ['poisoned-matter-js', 'poisoned-d3-force', 'bad-strings'];

const { values: flags } = parseArgs({
  options: {
    node: { type: 'string', multiple: true, default: [process.execPath] },
    only: { type: 'string', multiple: true },
    rounds: { type: 'string', default: '3' },
    'run-time-only': { type: 'boolean' },
  },
});
const chosen = (workloads) => workloads.filter((name) => !flags.only || flags.only.includes(name));

const measure = (node, script, args) =>
  JSON.parse(execFileSync(node, ['--expose-gc', join(import.meta.dirname, script), ...args], { cwd: REPOSITORY, encoding: 'utf8' }));
const times = (ratio) => `${ratio.toFixed(2)}×`;
const geometricMean = (ratios) => Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
const printRow = (...cells) => console.log(cells.map((cell, index) => (index ? `${cell}`.padStart(14) : cell.padEnd(22))).join(''));

/** The variants take turns, so that a slow spell of the machine falls on all of them. */
function timeRuns(node, workload, variants) {
  const best = {};
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const variant of variants) {
      const run = measure(node, 'time-run.js', [built[workload][variant].outfile]);
      if (run.tool !== variant) throw new Error(`${workload}: expected ${variant} to be on, but found ${run.tool}`);
      if (!(best[variant]?.milliseconds < run.milliseconds)) best[variant] = run;
      if (run.result !== best.plain.result) throw new Error(`${workload}: ${variant} gave ${run.result}, and plain ${best.plain.result}`);
    }
  }
  return best;
}

function reportRunTime(node) {
  printRow('run time', 'plain', 'nantrace', 'istanbul');
  const ratios = chosen(CLEAN).map((workload) => {
    const { plain, nantrace, istanbul } = timeRuns(node, workload, VARIANTS);
    const row = [nantrace, istanbul].map(({ milliseconds }) => milliseconds / plain.milliseconds);
    printRow(workload, `${plain.milliseconds.toFixed(1)} ms`, ...row.map(times));
    return row;
  });
  if (ratios.length > 0) printRow('geometric mean', '', ...[0, 1].map((column) => times(geometricMean(ratios.map((row) => row[column])))));

  printRow('\nwith NaNs', 'plain', 'nantrace', 'heap growth');
  for (const workload of chosen(WITH_NANS)) {
    const { plain, nantrace } = timeRuns(node, workload, ['plain', 'nantrace']);
    printRow(workload, `${plain.milliseconds.toFixed(1)} ms`, times(nantrace.milliseconds / plain.milliseconds), `${Math.round(nantrace.heapGrowth / 1024)} kB`);
  }
}

function reportTransform(node) {
  printRow('\ntransform', 'istanbul', 'nantrace', 'no plugin', 'nantrace size', 'istanbul size');
  for (const workload of chosen(CLEAN)) {
    const [plain, nantrace, istanbul] = VARIANTS.map((variant) => measure(node, 'time-transform.js', [variant, ...built[workload].plain.packageFiles]));
    const shares = [nantrace, plain].map(({ milliseconds }) => times(milliseconds / istanbul.milliseconds));
    printRow(workload, `${Math.round(istanbul.milliseconds)} ms`, ...shares, times(nantrace.growth), times(istanbul.growth));
  }
}

function reportStart(node) {
  printRow('\nstart', 'plain', 'nantrace', 'extra');
  for (const { entry, plainMs, tracedMs, extraMs } of measureStart({ node })) printRow(entry, ...[plainMs, tracedMs, extraMs].map((ms) => `${Math.round(ms)} ms`));
}

function reportBrowserRuntime() {
  const { code } = transformSync(readFileSync(join(REPOSITORY, 'dist/browser.mjs'), 'utf8'), { minify: true, format: 'esm' });
  console.log(`\nbrowser runtime: ${(gzipSync(code, { level: 9 }).length / 1000).toFixed(1)} kB minified and gzipped`);
}

const folder = mkdtempSync(join(tmpdir(), 'nantrace-bench-'));
const built = {};
try {
  for (const workload of chosen([...CLEAN, ...WITH_NANS])) {
    built[workload] = {};
    for (const variant of VARIANTS) built[workload][variant] = await bundle(workload, variant, folder);
  }
  for (const node of flags.node) {
    console.log(`\nNode ${execFileSync(node, ['--version'], { encoding: 'utf8' })}`);
    reportRunTime(node);
    if (flags['run-time-only']) continue;
    reportStart(node);
    if (node === flags.node[0]) reportTransform(node);
  }
  reportBrowserRuntime();
} finally {
  rmSync(folder, { recursive: true });
}
