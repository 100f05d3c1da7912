import { readFileSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { CLI, REPOSITORY } from '../support/project.js';
import { BIRTH, count, files, origins, test } from './programs.js';

test('the program keeps its arguments, stdin, stdout and exit code', async (project) => {
  const { node, nantrace } = project({
    'app.js': `const input = require('fs').readFileSync(0, 'utf8');
      console.log(process.argv.slice(1), process.execArgv, require.main === module, input.length * 2);
      process.exitCode = 7;`,
  });
  const args = ['app', '--json', '--', '-h', 'a b'];
  expect(await nantrace(args, { input: 'héllo' })).toEqual({
    ...(await node(args, { input: 'héllo' })),
    stderr: 'nantrace: no NaN in 1 file\n',
  });
});

test.each({
  'a wrong flag': [['--jsno', 'app.js'], 'unknown option --jsno'],
  "a flag of Node's": [['--inspect-brk', 'app.js'], 'nantrace -- node --inspect-brk'],
  'a missing value': [['--json', '--fail', 'app.js'], '--json needs a value'],
  'both kinds of deps': [['--deps', 'a', '--no-deps', 'app.js'], '--deps and --no-deps exclude each other'],
  'a port without serve': [['--port', '80', 'app.js'], '--port belongs to nantrace serve'],
  'a port that is none': [['serve', '.', '--port', '70000'], '--port takes a number from 0 to 65535, not 70000'],
  'nothing to serve': [['serve'], 'serve takes one folder or URL'],
  'a missing baseline': [['--baseline', 'gone.json', 'app.js'], 'gone.json: there is no such file'],
  'a broken baseline': [['--baseline', 'package.json', 'app.js'], 'package.json is not a nantrace report'],
  'no script': [[], 'no script given'],
  'a missing script': [['gone.js'], 'cannot find the script gone.js'],
  'a command without --': [['npm', 'test'], 'nantrace -- npm'],
  'a missing command': [['--', 'no-such-command'], 'cannot find the command no-such-command'],
  'nothing after --': [['--'], 'no command after --'],
  'a report that cannot be written': [['--json', 'app.js/out.json', 'app.js'], 'cannot write app.js/out.json'],
})('one line and exit code 2', async (project, [args, message]) => {
  const { code, stdout, stderr } = await project({ 'app.js': BIRTH }).nantrace(args);
  expect([code, stdout, count(stderr, '\n')]).toEqual([2, '', 1]);
  expect(stderr).toContain(message);
});

test.each({ 'serve.js': 'serve.js', 'no extension': 'serve' })('a script called serve still runs', async (project, name) => {
  const { nantrace } = project({ [name]: 'console.log(process.argv.slice(2).join());' });
  expect(await nantrace(['serve', '--port', '80'])).toMatchObject({ code: 0, stdout: '--port,80\n' });
});

test('--help and --version', async (project) => {
  const { nantrace } = project();
  expect((await nantrace(['--help'])).stdout).toContain('Usage: nantrace');
  expect((await nantrace(['-v'])).stdout.trim()).toBe(JSON.parse(readFileSync(`${REPOSITORY}/package.json`)).version);
});

const ENDINGS = {
  'a natural end': [BIRTH, 1],
  'process.exit': [`${BIRTH} process.exit(3);`, 3],
  'process.exit(0)': [`${BIRTH} process.exit(0);`, 1],
  'an uncaught error': [`${BIRTH} throw new Error('late');`, 1],
  'a birth in an exit listener': [`process.on('exit', () => { globalThis.kept = ({}).a * 2; });`, 1],
  'a birth in an exit listener after process.exit': [`process.on('exit', () => { globalThis.kept = ({}).a * 2; }); process.exit();`, 1],
  'a birth in an exit listener after an uncaught error': [`process.on('exit', () => { ${BIRTH} }); throw new Error('late');`, 1],
};
const WAYS = {
  command: ({ nantrace }) => nantrace(['--fail', '--json', 'out.json', 'app.js']),
  register: ({ node }) => node(['--import', 'nantrace/register', 'app.js'], { env: { NANTRACE: '--fail --json "out.json"' } }),
};

for (const [way, run] of Object.entries(WAYS)) {
  test.each(ENDINGS)(`${way} reports once`, async (project, [source, exitCode]) => {
    const app = project({ 'app.js': source });
    const { code, stderr } = await run(app);
    expect([code, count(stderr, 'NaN born at app.js:1:')], stderr).toEqual([exitCode, 1]);
    expect(JSON.parse(app.read('out.json')).findings).toMatchObject([{ status: 'unhandled', count: 1 }]);
  });

  test(`${way} does not fail for a NaN that an exit listener handles`, async (project) => {
    const app = project({ 'app.js': `process.on('exit', () => { const n = Number('x'); if (isNaN(n)) console.log('handled'); });` });
    const { code, stderr } = await run(app);
    expect([code, count(stderr, 'NaN born')]).toEqual([0, 0]);
    expect(JSON.parse(app.read('out.json')).findings).toMatchObject([{ status: 'handled' }]);
  });

  test(`${way} gathers workers and forks`, async (project) => {
    const app = project({
      'app.js': `new (require('worker_threads').Worker)('./worker.mjs'); require('child_process').fork('./fork.js'); require('./shared.js');`,
      'worker.mjs': `import './shared.js'; ${BIRTH}`,
      'fork.js': `require('./shared.js'); ${BIRTH}`,
      'shared.js': BIRTH,
    });
    const { code, stderr } = await run(app);
    expect([code, count(stderr, 'nantrace: ')]).toEqual([1, 1]);
    expect(stderr).toContain('nantrace: 3 NaN origins (5 times)');
    expect(files(JSON.parse(app.read('out.json')).findings)).toEqual(['fork.js', 'shared.js', 'worker.mjs']);
  });
}

test('register prints with no flags, and refuses a wrong one', async (project) => {
  const { node } = project({ 'app.mjs': BIRTH });
  const args = ['--import', 'nantrace/register', 'app.mjs'];
  expect(await node(args)).toMatchObject({
    code: 0,
    stdout: 'NaN\n',
    stderr: expect.stringMatching(/^NaN born at app.mjs:1:17.*\(once\) in 1 file\n$/s),
  });
  expect(await node(args, { env: { NANTRACE: '--nope' } })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('in NANTRACE: unknown option --nope'),
  });
});

test('--throw stops at the birth, and --all shows what was handled', async (project) => {
  const { nantrace } = project({ 'app.js': `const port = Number('x') || 80;\n${BIRTH}` });
  const thrown = await nantrace(['--throw', 'app.js']);
  expect([thrown.code, thrown.stdout]).toEqual([1, '']);
  expect(thrown.stderr).toMatch(/NaNError[^]*app\.js:2/);
  expect(count((await nantrace(['--all', 'app.js'])).stderr, 'NaN born')).toBe(2);
});

test.each({
  'npm test': ['npm', 'test'],
  'node --test': ['node', '--test'],
})('one report for a command', async (project, command) => {
  const { trace } = project({
    'package.json': '{ "scripts": { "test": "node a.test.js && node b.test.mjs" } }',
    'a.test.js': `require('node:test')('a', () => { require('./shared.js'); });`,
    'b.test.mjs': `import test from 'node:test';\ntest('b', async () => { await import('./shared.js'); });`,
    'shared.js': BIRTH,
  });
  const { code, stderr, findings } = await trace(['--deps', '*', '--', ...command]);
  expect([code, count(stderr, 'NaN born')], stderr).toEqual([0, 1]);
  expect(findings).toMatchObject([{ origin: { file: 'shared.js' }, count: 2 }]);
});

test('a run inside a run has its own options, and the outer one counts its findings', async (project) => {
  const { trace, read } = project({ 'app.js': `require('./skipped.js');\n${BIRTH}`, 'skipped.js': BIRTH });
  const { code, stderr, findings } = await trace([
    '--fail',
    '--',
    'node',
    CLI,
    '--json',
    'inner.json',
    '--exclude',
    'skipped.js',
    'app.js',
  ]);
  expect([code, count(stderr, 'NaN born'), origins(findings)]).toEqual([1, 1, ['app.js:2:17']]);
  expect(JSON.parse(read('inner.json')).findings).toEqual(findings);
});

test.each({
  '--no-deps': [['--no-deps'], ['lib/a.js', 'lib/a.test.js', 'other.js']],
  'by default': [
    [],
    [
      'lib/a.js',
      'lib/a.test.js',
      'node_modules/@scope/x/index.js',
      'node_modules/dep-two/index.js',
      'node_modules/dep/index.js',
      'other.js',
    ],
  ],
  '--include': [
    ['--no-deps', '--include', './lib/'],
    ['lib/a.js', 'lib/a.test.js'],
  ],
  '--exclude, with Windows separators': [['--no-deps', '--exclude', 'lib\\**'], ['other.js']],
  '--exclude at any depth': [
    ['--no-deps', '--exclude', '*.test.js'],
    ['lib/a.js', 'other.js'],
  ],
  '--deps': [
    ['--include', 'other.js', '--deps', 'dep,@scope/*,!dep-*'],
    ['node_modules/@scope/x/index.js', 'node_modules/dep/index.js', 'other.js'],
  ],
})('which files are traced', async (project, [flags, expected]) => {
  const names = [
    'lib/a.js',
    'lib/a.test.js',
    'other.js',
    'node_modules/dep/index.js',
    'node_modules/dep-two/index.js',
    'node_modules/@scope/x/index.js',
  ];
  const { trace } = project({
    'app.js': names.map((name) => `require('./${name}');`).join('\n'),
    ...Object.fromEntries(names.map((name) => [name, BIRTH])),
  });
  expect(files((await trace([...flags, 'app.js'])).findings)).toEqual(expected);
});

test('an external origin says which --deps looks inside', async (project) => {
  const { nantrace } = project({
    'app.js': `const { area } = require('geo');\nconsole.log(area({}));`,
    'node_modules/geo/index.js': 'exports.area = (box) => box.w * box.h;',
  });
  expect((await nantrace(['--no-deps', 'app.js'])).stderr).toContain('--deps geo');
  expect((await nantrace(['--deps', 'geo', 'app.js'])).stderr).toContain('NaN born at node_modules/geo/index.js:1:25');
  expect((await nantrace(['--deps', 'goe', 'app.js'])).stderr).toContain('no such package');
});

test('a script in a hidden folder outside the project is traced', async (project) => {
  const { trace, path } = project({ 'site/package.json': '{}', '.scripts/app.js': BIRTH });
  expect(origins((await trace(['../.scripts/app.js'], { cwd: path('site') })).findings)).toEqual(['../.scripts/app.js:1:17']);
});

test('nothing is left in the temporary folder', async (project) => {
  const { nantrace, path } = project({ 'app.js': `require('./a.mjs');`, 'a.mjs': `import './b.mjs';`, 'b.mjs': BIRTH, 'tmp/.keep': '' });
  expect((await nantrace(['app.js'], { env: { TMPDIR: path('tmp') } })).stderr).toContain('NaN born at b.mjs');
  expect(readdirSync(path('tmp'))).toEqual(['.keep']);
});

test('with no temporary folder the run uses one in the project, and with neither it says so', async (project) => {
  const env = (app) => ({ env: { TMPDIR: app.path('none'), NANTRACE_CACHE: 'off' } });
  const app = project({ 'app.js': BIRTH });
  expect(await app.nantrace(['--fail', 'app.js'], env(app))).toMatchObject({ code: 1, stderr: expect.stringContaining('NaN born at') });
  expect(readdirSync(app.path('node_modules/.cache/nantrace'))).toEqual([]);

  const blocked = project({ 'app.js': BIRTH, 'node_modules/.cache': '' });
  const { code, stderr } = await blocked.nantrace(['app.js'], env(blocked));
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^nantrace: cannot write in the temporary folder .*none; set TMPDIR.*\n$/)]);
  expect((await blocked.node(['--import', 'nantrace/register', 'app.js'], env(blocked))).stderr).toContain('1 NaN origin (once) in 1 file');
});

test("nantrace's preload comes after Yarn's Plug'n'Play hook, and before the user's own", async (project) => {
  const says = (name) => `console.log('${name}', '__nantrace' in globalThis);`;
  const { nantrace, path } = project({ 'my app/.pnp.cjs': says('yarn'), 'setup.js': says('setup'), 'app.js': '' });
  const env = { NODE_OPTIONS: `--require "${path('my app/.pnp.cjs')}" --require ./setup.js` };
  expect((await nantrace(['app.js'], { env })).stdout).toBe('yarn false\nsetup false\nyarn false\nsetup true\n');
});

test.each({ 'a script': ['app.ts'], 'its tests': ['test'] })('Bun is traced', async (project, args) => {
  const files = {
    'app.ts': BIRTH,
    'app.test.ts': `import { test } from 'bun:test';\ntest('a', async () => void (await import('./app.ts')));`,
  };
  const { code, findings } = await project(files).trace(['--fail', '--', `${REPOSITORY}/node_modules/.bin/bun`, ...args]);
  expect([code, origins(findings)]).toEqual([1, ['app.ts:1:17']]);
});
