// How much later a program ends under `nantrace app.js` than under `node app.js`, when the cache is warm.
//   node bench/start.js [path of another Node]
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLI = join(import.meta.dirname, '../dist/cli.cjs');
const MODULES = 10;
const FUNCTIONS = 30;

const FLAVOURS = {
  CommonJS: { ending: 'cjs', load: (name, file) => `const ${name} = require('${file}');`, give: 'module.exports =' },
  ESM: { ending: 'mjs', load: (name, file) => `import ${name} from '${file}';`, give: 'export default' },
};

/** An entry point and ten modules. With an argument it makes a NaN, which shows that tracing is on. */
function writeProgram(folder, { ending, load, give }) {
  const names = Array.from({ length: MODULES }, (_, index) => `part${index}`);
  const functions = Array.from({ length: FUNCTIONS }, (_, index) => `  (box) => Math.sqrt(box.width * box.height + ${index}) / 2,`);
  for (const name of names) writeFileSync(join(folder, `${name}.${ending}`), `${give} [\n${functions.join('\n')}\n];\n`);
  const lines = [
    ...names.map((name) => load(name, `./${name}.${ending}`)),
    'const box = process.argv[2] ? {} : { width: 3, height: 4 };',
    `console.log([${names}].map((part) => part[0](box)).join());`,
  ];
  writeFileSync(join(folder, `app.${ending}`), lines.join('\n'));
  return `app.${ending}`;
}

function measureEntry(node, folder, entry, rounds) {
  const run = (...args) => execFileSync(node, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  if (run(entry) !== run(CLI, entry)) throw new Error(`${entry} prints something else when it is traced`);
  run(CLI, '--json', 'report.json', entry, 'broken');
  if (JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8')).findings.length !== MODULES) throw new Error(`${entry} is not traced`);

  const time = (...args) => {
    const start = performance.now();
    run(...args);
    return performance.now() - start;
  };
  let plainMs = Infinity;
  let tracedMs = Infinity;
  for (let round = 0; round < rounds; round++) {
    plainMs = Math.min(plainMs, time(entry));
    tracedMs = Math.min(tracedMs, time(CLI, entry));
  }
  return { plainMs, tracedMs, extraMs: tracedMs - plainMs };
}

/** Gives `{ entry, plainMs, tracedMs, extraMs }` for CommonJS and for ESM: the best of `rounds` runs, taken in turn. */
export function measureStart({ node = process.execPath, rounds = 20 } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'nantrace-bench-'));
  try {
    mkdirSync(join(folder, 'node_modules'));
    writeFileSync(join(folder, 'package.json'), '{}');
    return Object.entries(FLAVOURS).map(([entry, flavour]) => ({
      entry,
      ...measureEntry(node, folder, writeProgram(folder, flavour), rounds),
    }));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const { entry, plainMs, tracedMs, extraMs } of measureStart({ node: process.argv[2] })) {
    console.log(`${entry.padEnd(8)}  node ${plainMs.toFixed(0)} ms  nantrace ${tracedMs.toFixed(0)} ms  +${extraMs.toFixed(0)} ms`);
  }
}
