// What a release has offered stays. Add to these lists; never take from them.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY, createProject } from './support/project.js';

const require = createRequire(import.meta.url);

const EXPORTS = ['NaNError', 'allowNaN', 'assertNoNaN', 'capture', 'configure', 'explain', 'getFindings', 'onNaN', 'reset', 'scan'];
const PLUGINS = ['babel', 'vite', 'rollup', 'webpack', 'rspack', 'esbuild'];
const OTHER_ENTRIES = ['register', 'script', 'vitest', 'jest', 'jest-config', 'playwright', 'next', 'bun', 'package.json'];
const FLAGS = [
  ['--json', 'out.json'],
  ['--fail'],
  ['--all'],
  ['--throw'],
  ['--break'],
  ['--deps', 'a,b-*'],
  ['--include', '*.js'],
  ['--exclude', 'lib'],
  ['--no-tags'],
  ['--no-deps'],
  ['--deps', '!a'],
  ['--baseline', 'out.json'],
  ['--infinity'],
  ['--help'],
  ['-h'],
  ['--version'],
  ['-v'],
];
const OPTIONS = [
  { include: 'src' },
  { exclude: ['lib'] },
  { deps: ['a', 'b-*'] },
  { deps: false },
  { throw: true },
  { break: true },
  { all: true },
  { tags: false },
  { infinity: true },
  { json: 'out.json' },
  { fail: true },
  { enabled: false },
];
const SETTINGS = [
  { mode: 'throw' },
  { mode: 'break' },
  { mode: 'silent' },
  { mode: 'warn' },
  { tags: true },
  { infinity: true },
  { all: false },
];

test('the exports, as a module, as CommonJS and for browsers', async () => {
  for (const loaded of [await import('nantrace'), require('nantrace'), await import('../dist/browser.mjs')]) {
    expect(EXPORTS.filter((name) => typeof loaded[name] !== 'function')).toEqual([]);
  }
});

test('the settings of configure', () => {
  for (const settings of SETTINGS) expect(() => require('nantrace').configure(settings)).not.toThrow();
});

test.each(OTHER_ENTRIES)('the entry point %s', (name) => {
  expect(existsSync(require.resolve(`nantrace/${name}`))).toBe(true);
});

test.each(PLUGINS)('the plugin for %s, with each option', async (name) => {
  const inBabel = (plugin, options) => require('@babel/core').transformSync('a * b', { configFile: false, plugins: [[plugin, options]] });
  for (const plugin of [(await import(`nantrace/${name}`)).default, require(`nantrace/${name}`)]) {
    for (const options of [...OPTIONS, ...(name === 'vite' ? [{ overlay: false }] : [])]) {
      expect(name === 'babel' ? inBabel(plugin, options) : plugin(options)).toBeTypeOf('object');
    }
  }
});

test('the command, with each flag', async () => {
  expect(existsSync(join(REPOSITORY, require('nantrace/package.json').bin.nantrace))).toBe(true);
  const project = createProject({ 'main.js': 'console.log(process.argv.length * 2);' });
  for (const flag of FLAGS) expect(await project.nantrace([...flag, 'main.js']), flag[0]).toMatchObject({ code: 0 });
  expect(await project.nantrace(['--', 'node', 'main.js'])).toMatchObject({ code: 0, stdout: '4\n' });
  const report = ['report', 'out.json', '--html', 'out.html', '--json', 'merged.json', '--all', '--fail'];
  expect(await project.nantrace(report)).toMatchObject({ code: 0 });
});
