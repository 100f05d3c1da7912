import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from '@babel/core';
import plugin from 'nantrace/babel';
import { expect, test } from 'vitest';
import { REPOSITORY, createProject, start } from '../support/project.js';

// Bun's engine, JavaScriptCore, makes every NaN the same.
const builds = join(REPOSITORY, 'node_modules/@oven');
const candidates = (existsSync(builds) ? readdirSync(builds) : [])
  .filter((name) => !name.includes('musl'))
  .map((name) => join(builds, name, 'bin/bun'));
const BUN = candidates.find(existsSync) ?? join(REPOSITORY, 'node_modules/bun/bin/bun.exe');

const PROGRAM = `import { explain, getFindings } from 'nantrace';
const zero = 0, box = {};
const read = (text) => Number(text);
const earlier = zero / zero;
const width = box.w * 2;
const later = read('x') || 0;
const half = (size) => size / 2;
const radius = half(Math.max(width, 1));
const why = explain(radius);
console.log(JSON.stringify({ why, findings: getFindings(), label: \`\${radius}\` }));`;

test.for([
  ['the runtime for Node', []],
  ['the runtime for browsers', ['--conditions=browser']],
])('on an engine without tags, %s infers origins and says so', async ([, flags]) => {
  const project = createProject();
  project.write(
    'main.mjs',
    transformSync(PROGRAM, { filename: project.path('main.mjs'), cwd: project.root, configFile: false, plugins: [plugin] }).code,
  );
  const { stdout, stderr } = await start(BUN, ['--no-install', ...flags, 'main.mjs'], { cwd: project.root, env: { DO_NOT_TRACK: '1' } })
    .ended;
  expect(stderr).toContain('NaN born at main.mjs:5:15');
  const { why, findings } = JSON.parse(stdout);
  expect([why.origin.expression, why.confidence]).toEqual(['box.w * 2', 'inferred']);
  expect(findings.map(({ origin, status }) => `${origin.expression} ${status}`)).toEqual([
    'zero / zero unhandled',
    'box.w * 2 unhandled',
    'Number(text) handled',
  ]);
  expect(findings[1].trail.map(({ expression }) => expression)).toEqual(['Math.max(width, 1)', 'size / 2']);
});
