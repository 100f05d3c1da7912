// Traces correct use of widely used packages, and lists every finding. Run `npm install` in this folder first.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const here = import.meta.dirname;
const { dependencies } = JSON.parse(readFileSync(join(here, 'package.json'), 'utf8'));
const folder = mkdtempSync(join(tmpdir(), 'nantrace-false-alarms-'));
const report = join(folder, 'report.json');

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(dependencies)) {
  execFileSync(process.execPath, [join(here, '../../dist/cli.cjs'), '--json', report, `${name}.js`], { cwd: here, stdio: 'pipe' });
  const { findings, contained } = JSON.parse(readFileSync(report, 'utf8'));
  const unhandled = findings.filter(({ status }) => status === 'unhandled');
  console.log(`${name}: ${unhandled.length} unhandled, ${findings.length - unhandled.length} handled, ${contained.length} contained`);
  for (const { origin, message, trail } of unhandled) {
    console.log(`  ${origin.file}:${origin.line}:${origin.column}  ${origin.expression}\n    ${message}`);
    for (const step of trail.slice(0, 4)) console.log(`    ${step.kind} at line ${step.line}: ${step.expression}`);
  }
}
rmSync(folder, { recursive: true });
