// node bench/limits.js [size | recursion]: how tracing a file grows with its size, and how much recursion depth tracing costs.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const REPOSITORY = join(import.meta.dirname, '..');
const MB = 2 ** 20;

/** Runs the code untraced and under the command, in a project of its own so that no cache helps. Gives what each run prints. */
function runBothWays(code) {
  const root = mkdtempSync(join(tmpdir(), 'nantrace-limits-'));
  const run = (...args) =>
    JSON.parse(execFileSync(process.execPath, [...args, 'main.cjs'], { cwd: root, encoding: 'utf8', stdio: 'pipe' }));
  try {
    mkdirSync(join(root, 'node_modules'));
    writeFileSync(join(root, 'package.json'), '{}');
    writeFileSync(join(root, 'main.cjs'), `${code}\nmodule.none * 2;`);
    const runs = { untraced: run(), traced: run(join(REPOSITORY, 'dist/cli.cjs'), '--json', 'report.json') };
    if (JSON.parse(readFileSync(join(root, 'report.json'), 'utf8')).findings.length === 0) throw new Error('the file was not traced');
    return runs;
  } finally {
    rmSync(root, { recursive: true });
  }
}

/** Copies of a unit, each in a function that is never called. */
const copiesOf = (unit) => (megabytes) => `(function () {${unit}\n});`.repeat(Math.round((megabytes * MB) / unit.length));
const three = (name) => readFileSync(join(REPOSITORY, 'node_modules/three/build', name), 'utf8');
const DENSE = 'a[i] += b.x * c - a[i + 1] / b.y;\n';

const SOURCES = {
  'three.js': [1, 3, 10].map(copiesOf(three('three.js'))),
  'three.min.js': [1, 3, 10].map(copiesOf(three('three.min.js'))),
  // 10 MB of this would not fit the default heap, and so would run untraced.
  'one function of arithmetic': [1, 3].map((megabytes) => `function f(a, b, c, i) {${DENSE.repeat((megabytes * MB) / DENSE.length)}}`),
};

const PRINT_USAGE = `
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  console.log(JSON.stringify({ seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 }));`;

function measureSize() {
  for (const [name, sources] of Object.entries(SOURCES)) {
    for (const source of sources) {
      const { untraced, traced } = runBothWays(source + PRINT_USAGE);
      const size = source.length / MB;
      const [seconds, megabytes] = ['seconds', 'megabytes'].map((key) => traced[key] - untraced[key]);
      const time = `${seconds.toFixed(1)} s of CPU (${(seconds / size).toFixed(2)} per MB)`;
      console.log(
        `${name}, ${size.toFixed(1)} MB: ${time}, ${megabytes.toFixed(0)} MB of memory (${(megabytes / size).toFixed(0)} per MB)`,
      );
    }
  }
}

const RECURSIONS = {
  'no arithmetic': 'f(n, p)',
  'n + f(n - 1)': 'n + f(n - 1, p)',
  'a tree of six operations': 'p.x * p.y + p.z * n - Math.sqrt(p.x) / f(n - 1, p)',
  'a tree of twenty operations': `${'p.x * p.y + '.repeat(10)}f(n - 1, p)`,
};

function measureRecursion() {
  for (const [name, expression] of Object.entries(RECURSIONS)) {
    const { untraced, traced } = runBothWays(`
      let depth = 0;
      function f(n, p) { depth++; return ${expression}; }
      try { f(0, { x: 1, y: 2, z: 3 }); } catch {}
      console.log(JSON.stringify(depth));`);
    console.log(`${name}: ${untraced} calls untraced, ${traced} traced (${((100 * traced) / untraced).toFixed(0)}%)`);
  }
}

const [only] = process.argv.slice(2);
console.log(`Node ${process.version}`);
if (only !== 'recursion') measureSize();
if (only !== 'size') measureRecursion();
