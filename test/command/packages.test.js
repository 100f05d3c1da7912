// Which packages are traced, and under what paths.
import { expect } from 'vitest';
import { createFilter } from '../../src/project/filter.ts';
import { where } from '../support/project.js';
import { BIRTH, count, files, origins, test } from './programs.js';

/** A package that prints a NaN of its own when it is loaded, and then runs `more`. */
const installed = (name, more = '', manifest = {}) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, main: 'index.js', ...manifest }),
  [`node_modules/${name}/index.js`]: `${BIRTH}\n${more}`,
});
const packagesIn = ({ findings }) => files(findings).map((file) => file.split('/')[1]);

const CHART = {
  ...installed('chart', `import 'scale';`, { type: 'module', dependencies: { scale: '1' } }),
  ...installed('scale', `require('rou' + 'nd');`, { dependencies: { round: '1' } }),
  ...installed('round'),
};

test.each({
  CommonJS: ['app.cjs', `require('chart');`],
  'a module': ['app.mjs', `await import('ch' + 'art');`],
  TypeScript: ['app.mts', `import 'chart';\nprocess.exit();`],
})('what the project imports is watched, and what that imports', async (project, [entry, source]) => {
  const result = await project({ ...CHART, [entry]: source }).trace([entry]);
  expect(packagesIn(result), result.stderr).toEqual(['chart', 'round', 'scale']);
  expect(result.stderr).toContain('1 file and 3 packages');
});

test('--deps leaves out a name after !, and --no-deps all of them', async (project) => {
  const { trace } = project({ ...CHART, 'app.js': `require('chart');` });
  expect(packagesIn(await trace(['--deps', '!scale', 'app.js']))).toEqual(['chart', 'round']);
  expect(packagesIn(await trace(['--no-deps', 'app.js']))).toEqual([]);
});

test('a tool is not traced, nor what it or its config loads, but what a test imports is', async (project) => {
  const { trace } = project({
    ...installed('runner', `require('colours'); require('../../runner.config.js'); import('../../a.test.mjs');`),
    'node_modules/runner/late.js': BIRTH,
    ...installed('colours'),
    ...installed('plugin'),
    ...installed('round'),
    ...installed('scale', `require('round');`),
    'runner.config.js': `require('plugin');`,
    'a.test.mjs': `import 'runner/late.js';\nimport 'scale';`,
  });
  expect(packagesIn(await trace(['node_modules/runner/index.js']))).toEqual(['round', 'scale']);
});

test('a preloaded package is a tool', async (project) => {
  const { trace } = project({ ...installed('setup'), ...installed('round'), 'app.js': `require('round');` });
  expect(packagesIn(await trace(['--', 'node', '-r', 'setup', 'app.js']))).toEqual(['round']);
});

test('where watching is off, the dependencies of a named package are watched', async (project) => {
  const { root, path } = project({ ...CHART, ...installed('other') });
  const scopesWith = (deps) =>
    ['chart', 'scale', 'round', 'other'].map((name) => createFilter({ deps }, root)(path(`node_modules/${name}/index.js`)));
  expect(scopesWith('ch*')).toEqual(['project', 'watched', 'watched', 'excluded']);
  expect(scopesWith('node_modules/chart/src/a.js:1:2,!round')).toEqual(['project', 'watched', 'excluded', 'excluded']);
});

test('a large file of a package runs as it is, unless the package is named', async (project) => {
  const { trace } = project({ ...installed('big', `//${' '.repeat(4 * 2 ** 20)}`), 'app.js': `require('big');` });
  const watched = await trace(['app.js']);
  expect([watched.stdout, watched.findings]).toEqual(['NaN\n', []]);
  expect(watched.stderr).toContain('--deps big');
  expect(packagesIn(await trace(['--deps', 'big', 'app.js']))).toEqual(['big']);
});

test('a package that nantrace uses too is traced for the program alone', async (project) => {
  const { node, trace } = project(
    {
      'app.mjs': `import match from 'picomatch';
        import 'picomatch/lib/picomatch.js';
        import { createRequire } from 'module';
        console.log(match('*.js')('a.js'), Object.keys(createRequire(import.meta.url).cache).some((file) => /@babel/.test(file)));`,
    },
    ['picomatch'],
  );
  const { stdout, stderr } = await trace(['--exclude', 'none', 'app.mjs']);
  expect(stdout, stderr).toBe((await node(['app.mjs'])).stdout);
  expect(stderr).toContain('1 file and 1 package');
});

test('the frames in a watched package are those of the untraced program', async (project) => {
  const { node, trace } = project({
    'node_modules/lib/index.js': `const same = (f) =>
      f();
      exports.run = (n, f) => { const m = n * 2; return m > 1 && same(f) * m; };`,
    'app.js': `require('lib').run(1, () => { console.log(new Error().stack, \`\${({}).a * 2}\`); return 1; });`,
  });
  const untraced = [...(await node(['app.js'])).stdout.matchAll(/node_modules\/lib\/index\.js:\d+:\d+/g)].flat();
  const [{ stack }] = (await trace(['app.js'])).findings;
  expect([untraced.length, stack.slice(0, 2).map(where)]).toEqual([2, untraced]);
});

test('a broken map in a package is told only beside a finding', async (project) => {
  const { trace } = project({
    ...installed('loud', '//# sourceMappingURL=gone.map'),
    'node_modules/quiet/index.js': 'exports.a = process.pid * 2;\n//# sourceMappingURL=gone.map',
    'app.js': `require('quiet'); require('loud');`,
  });
  const { stderr } = await trace(['app.js']);
  expect([count(stderr, 'source map'), count(stderr, 'loud/index.js: its source map is missing')], stderr).toEqual([1, 1]);
});

/** `code`, as if compiled line for line from `source`, where it stood one line further down. */
function compiledFrom(source, code) {
  const mappings = code
    .split('\n')
    .map(() => 'AACA')
    .join(';');
  const map = JSON.stringify({ version: 3, sources: [source], sourcesContent: [`\n${code}`], mappings });
  return `${code}\n//# sourceMappingURL=data:application/json,${encodeURIComponent(map).replaceAll("'", '%27')}`;
}

test.each({
  'a source beside it': '../src/a.js',
  "webpack's name": 'webpack://lib/./src/a.js',
  'a folder of the machine that built it': '../../../src/a.js',
})("a package's original stays in the package", async (project, source) => {
  const { trace } = project({
    'node_modules/@acme/lib/dist/a.js': compiledFrom(source, `function half(n) { return \`\${n / 2}\`; }\nconsole.log(half());`),
    'app.js': `require('@acme/lib/dist/a.js');`,
  });
  const file = 'node_modules/@acme/lib/src/a.js';
  const { findings } = await trace(['app.js']);
  expect(findings).toMatchObject([{ origin: { file, line: 2 } }]);
  expect(findings[0].stack[0]).toMatchObject({ file, line: 3 });
  expect((await trace(['--exclude', origins(findings)[0], 'app.js'])).findings).toEqual([]);
});

test('include and exclude go by the original source', async (project) => {
  const file = 'src/[id]/(page).js';
  const { trace } = project({ 'dist/app.js': compiledFrom(`../${file}`, BIRTH) });
  const found = async (...flags) => files((await trace([...flags, 'dist/app.js'])).findings);
  expect([await found('--include', file), await found('--include', 'dist'), await found('--include', 'lib')]).toEqual([[file], [file], []]);
  expect([await found('--exclude', 'src'), await found('--exclude', 'dist'), await found()]).toEqual([[], [], [file]]);
});
