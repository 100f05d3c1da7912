import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect } from 'vitest';
import nantrace from '../../dist/babel.mjs';
import { BIRTH, count, test } from '../command/programs.js';
import { REPOSITORY, where } from '../support/project.js';
import { EXPECTED, SOURCE, SUPPORT } from './births.js';

// NANTRACE_TEST_BABEL names a folder in which another version of Babel and its presets is installed.
const require = createRequire(`${process.env.NANTRACE_TEST_BABEL ?? REPOSITORY}/package.json`);
const babel = require('@babel/core');
const preset = (name, options = {}) => [require.resolve(`@babel/preset-${name}`), options];
const istanbul = createRequire(import.meta.url).resolve('babel-plugin-istanbul');

const compile = ({ root, path }, name, source, options) =>
  babel.transformSync(source, { cwd: root, filename: path(name), configFile: false, plugins: [nantrace], ...options }).code;

const AS_SCRIPT = `require('nantrace');
  const before = Object.keys(globalThis);
  require('vm').runInThisContext(require('fs').readFileSync('out.cjs', 'utf8'));
  if (Object.keys(globalThis).length !== before.length) throw new Error('the script made a global');`;

test.each({
  'no type': [{}, BIRTH],
  'type module': [{ type: 'module' }, BIRTH],
  'it asks for module': [{}, `${BIRTH} if (typeof module === 'object') module.exports = 1;`],
  'it has names of its own': [{}, `${BIRTH} const process = 1;`],
})('a plain file runs and reports however it is run', async (project, [manifest, source]) => {
  const app = project({ 'package.json': JSON.stringify(manifest), 'script.cjs': AS_SCRIPT });
  const code = compile(app, 'app.js', source);
  for (const name of ['out.cjs', 'out.mjs']) app.write(name, code);
  for (const name of ['out.cjs', 'out.mjs', 'script.cjs']) {
    expect(await app.node([name]), name).toMatchObject({
      code: 0,
      stdout: 'NaN\n',
      stderr: expect.stringContaining('NaN born at app.js:1:17'),
    });
  }
  const logged = [];
  runInNewContext(code, { console: { log: (text) => logged.push(text) } });
  expect(logged).toEqual(['NaN']);
});

test.each({
  'a module': ['out.mjs', `${BIRTH} export const a = 1;`, {}],
  CommonJS: ['out.cjs', `${BIRTH} module.exports = require('os');`, {}],
  'a sloppy script': ['out.cjs', `${BIRTH} with ({}) {}`, { sourceType: 'script' }],
  'a module made CommonJS': ['out.cjs', `${BIRTH} import 'os';`, { presets: [preset('env', { modules: 'commonjs' })] }],
  'the plugin listed twice': ['out.cjs', BIRTH, { plugins: [nantrace, [nantrace, {}, 'again']] }],
})('one report for', async (project, [out, source, options]) => {
  const app = project();
  app.write(out, compile(app, 'app.js', source, options));
  const { stderr } = await app.node([out]);
  expect(stderr).toMatch(/^NaN born at app.js:1:17\n[^]*1 NaN origin \(once\)/);
  expect((await app.nantrace([out])).stderr).toBe(stderr.replace(/\(once\)\n$/, '(once) in 1 file\n'));
});

test('applying it to its own output changes nothing', (project) => {
  const app = project();
  for (const source of [BIRTH, `${BIRTH} export {};`, `${BIRTH} exports.a = 1;`]) {
    const once = compile(app, 'app.js', source);
    expect(once).toContain('__nantrace');
    expect(compile(app, 'app.js', once)).toBe(compile(app, 'app.js', once, { plugins: [] }));
  }
});

test('it does nothing in production, or to files that the options leave out', (project) => {
  const app = project();
  const traces = (options, envName, name = 'app.js') =>
    compile(app, name, BIRTH, { envName, plugins: [[nantrace, options]] }).includes('__nantrace');
  expect([
    traces({}, 'production'),
    traces({ enabled: true }, 'production'),
    traces({}, 'test'),
    traces({ enabled: false }, 'test'),
  ]).toEqual([false, true, true, false]);
  expect([traces({ exclude: 'app.js' }), traces({ include: 'src' }), traces({ include: 'src' }, 'test', 'src/a.js')]).toEqual([
    false,
    false,
    true,
  ]);
  const choices = [{}, { deps: 'geo' }, { deps: false }, { deps: '*,!geo' }];
  expect(choices.map((options) => traces(options, 'test', 'node_modules/geo/a.js'))).toEqual([false, true, false, false]);
  expect(() => traces({ dep: 'geo' })).toThrow('there is no option "dep"');
});

test('an empty file gets no warning', async (project) => {
  const app = project({}, ['@babel/core']);
  const script = "require('@babel/core').transformSync('', { filename: 'empty.js', plugins: ['nantrace/babel'] })";
  expect(await app.node(['-e', script])).toMatchObject({ code: 0, stderr: '' });
});

test('its CommonJS output, bundled for a browser, runs without the globals of Node', async (project) => {
  const app = project();
  app.write('out.js', compile(app, 'app.js', `${BIRTH} module.exports = 1;`));
  const { outputFiles } = await build({ entryPoints: [app.path('out.js')], bundle: true, platform: 'browser', write: false });
  const warned = new Promise((warn) => runInNewContext(outputFiles[0].text, { console: { log() {}, warn }, setTimeout }));
  expect(await warned).toContain('NaN born at app.js:1:17');
});

test('the findings of a baseline fail nothing', async (project) => {
  const app = project();
  const run = (source, options) => {
    app.write('out.cjs', compile(app, 'app.js', source, { plugins: [[nantrace, { fail: true, ...options }]] }));
    return app.node(['out.cjs']);
  };
  expect((await run(BIRTH, { json: 'known.json' })).code).toBe(1);
  expect((await run(`\n${BIRTH}`, { baseline: 'known.json' })).code).toBe(0);
  expect((await run(`${BIRTH} console.log(Math.sqrt(-1));`, { baseline: 'known.json' })).code).toBe(1);
  expect(() => run(BIRTH, { baseline: 'lost.json' })).toThrow(/baseline: cannot read .*lost.json/);
});

test('it is found by name, and needs no file name', (project) => {
  expect(babel.transformSync(BIRTH, { cwd: project().root, plugins: ['nantrace/babel'] }).code).toContain('__nantrace');
});

test.each({ 'node 20': 'node 20', ES5: 'ie 11' })('beside preset-typescript and preset-env', async (project, targets) => {
  const app = project(SUPPORT);
  const presets = [preset('env', { targets, modules: 'commonjs' }), preset('typescript')];
  app.write('app.js', compile(app, 'app.ts', SOURCE, { presets, plugins: [[nantrace, { json: 'out.json' }]] }));
  await app.node(['main.js']);
  const told = JSON.parse(app.read('out.json')).findings.map(({ origin }) => `${where(origin)} ${origin.function} ${origin.expression}`);
  expect(told.sort()).toEqual([...EXPECTED].sort());
});

test('beside preset-react', async (project) => {
  const app = project({}, ['react']);
  const source = 'const Bar = ({ share }) => <rect width={share * 100} />;\nconsole.log(Bar({}).props.width);';
  app.write('out.mjs', compile(app, 'bar.jsx', source, { presets: [preset('react', { runtime: 'automatic' })] }));
  expect(await app.node(['out.mjs'])).toMatchObject({
    stdout: 'NaN\n',
    stderr: expect.stringMatching(/^NaN born at bar.jsx:1:41 in Bar[^]*reached +width=/),
  });
});

const COVERED = `class Box { size = 2 * 3; static of(w, h = w / 2) { return w > h ? w * h : -h; } }
const half = (n) => n / 2, never = (n) => n * n;
async function total(items) {
  let sum = 0;
  for (let i = 0; i < items.length; i++) if (items[i] > 1 && i % 2) sum += await items[i]; else sum -= Number(items[i]) || 0;
  switch (sum % 3) { case 0: return sum; default: return Box.of(sum) + half(new Box().width); }
}
total([1, 2, 'x']).then((sum) => console.log(sum, JSON.stringify(Object.values(__coverage__).map(({ hash, _coverageSchema, ...figures }) => figures))));
`;

test.each({ module: 'export {};', script: '' })('istanbul counts the same, before or after it', async (project, ending) => {
  const app = project();
  const results = [];
  for (const plugins of [[istanbul], [nantrace, istanbul], [istanbul, nantrace]]) {
    app.write(
      'out.mjs',
      compile(app, 'app.js', COVERED + ending, {
        plugins: plugins.map((plugin) => (plugin === istanbul ? [plugin, { cwd: app.root }] : plugin)),
      }),
    );
    results.push(await app.node(['out.mjs']));
  }
  expect(results[0].stdout).toContain('branchMap');
  for (const { stdout, stderr } of results.slice(1)) {
    expect([stdout, count(stderr, 'NaN born'), count(stderr, 'NaN born at app.js:2:21 in half')], stderr).toEqual([
      results[0].stdout,
      1,
      1,
    ]);
  }
});
