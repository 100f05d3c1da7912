// How a run ends: what it says that it traced, and what it does when it cannot tell.
import { expect } from 'vitest';
import { BIRTH, count, test } from './programs.js';

const lastLine = (text) => text.trimEnd().split('\n').pop();
const register = (app, flags, script) => app.node(['--import', 'nantrace/register', script], { env: { NANTRACE: flags } });

const CLEAN = {
  'app.mjs': `import 'one'; import { fork } from 'node:child_process'; fork('./fork.js');`,
  'fork.js': `require('two'); require('one'); require('./lib/words.js');`,
  'lib/words.js': `exports.hello = 'hello';`,
  'node_modules/one/index.js': `require('./more.js');`,
  'node_modules/one/more.js': '',
  'node_modules/two/index.js': '',
};

test('a clean run is one line, which counts the files and packages of all its processes', async (project) => {
  const app = project(CLEAN);
  for (const { code, stderr } of [await app.nantrace(['--fail', 'app.mjs']), await register(app, '--fail', 'app.mjs')])
    expect([code, stderr]).toEqual([0, 'nantrace: no NaN in 3 files and 2 packages\n']);
});

test('it says what was left out, and why', async (project) => {
  const { stderr } = await project(CLEAN).nantrace(['--no-deps', '--exclude', 'lib', 'app.mjs']);
  expect(stderr).toBe('nantrace: no NaN in 2 files; not traced: 2 packages (--no-deps), 1 file (excluded)\n');
});

test.each({
  'a misspelt --include': [['--include', 'scr', 'src/app.js'], '--include scr matches none of the files that ran (src/app.js)'],
  'two globs in one': [['--include', 'src,lib', 'src/app.js'], 'give each glob an --include of its own'],
  'all excluded': [['--exclude', 'src', 'src/app.js'], 'the files that ran are excluded (src/app.js)'],
  'node -e': [['--', 'node', '-e', BIRTH], 'put it in a file'],
  'a program on stdin': [['--', 'node'], 'put it in a file'],
  'an emptied environment': [['--', 'env', '-u', 'NODE_OPTIONS', 'node', 'src/app.js'], 'needs NODE_OPTIONS and NANTRACE_RUN'],
})('a run that traced nothing says why, and --fail exits with 2', async (project, [args, reason]) => {
  const { code, stdout, stderr } = await project({ 'src/app.js': BIRTH }).nantrace(['--fail', ...args], { input: BIRTH });
  expect([code, stdout, count(stderr, '\n')], stderr).toEqual([2, 'NaN\n', 1]);
  expect(stderr).toContain(reason);
});

test('without --fail, and under register, it says so too', async (project) => {
  const app = project({ 'app.js': BIRTH });
  const stderr = expect.stringContaining('no file of the project was traced');
  expect(await app.nantrace(['--include', 'scr', 'app.js'])).toMatchObject({ code: 0, stderr });
  expect(await register(app, '--fail --include scr', 'app.js')).toMatchObject({ code: 2, stderr });
});

test.each({
  jest: [['jest/bin/jest.js'], 'jest.config.js', "require('nantrace/jest-config')(config)"],
  vitest: [['vitest/vitest.mjs', 'run', '--globals'], 'vitest.config.cjs', "setupFiles: ['nantrace/vitest']"],
  rollup: [['rollup/dist/bin/rollup', '-c', '--silent'], 'rollup.config.cjs', 'nantrace/rollup'],
})('a tool with no setup does not pass for its config file', async (project, [[program, ...args], config, advice]) => {
  const tool = program.split('/')[0];
  const files = {
    [config]: tool === 'rollup' ? `module.exports = { input: 'a.test.js', output: { file: 'out.js' } };` : 'module.exports = {};',
    'a.test.js': `test('a', () => { ${BIRTH} });`,
  };
  const { code, stderr } = await project(files, [tool]).nantrace(['--fail', '--', 'node', `node_modules/${program}`, ...args]);
  expect([code, lastLine(stderr)], stderr).toEqual([2, expect.stringContaining(advice)]);
});

test('a finding that cannot be saved is printed, and fails', async (project) => {
  const app = project({ 'app.js': BIRTH });
  const flag = (await app.node(['--permission', '-e', '0'])).code === 0 ? '--permission' : '--experimental-permission';
  const { code, stderr } = await app.nantrace(['--fail', '--', 'node', flag, '--allow-fs-read=*', 'app.js']);
  expect([code, count(stderr, 'NaN born at app.js:1:17'), lastLine(stderr)]).toEqual([1, 1, expect.stringContaining('--allow-fs-write')]);
});

test('a program that removes the temporary folder does not pass', async (project) => {
  const app = project({ 'app.js': `require('fs').rmSync(process.env.TMPDIR, { recursive: true });\n${BIRTH}`, 'tmp/.keep': '' });
  const { code, stderr } = await app.nantrace(['--fail', 'app.js'], { env: { TMPDIR: app.path('tmp') } });
  expect([code, count(stderr, 'NaN born at app.js:2:17'), lastLine(stderr)]).toEqual([2, 1, expect.stringContaining('incomplete')]);
});

test('a baseline accepts its findings in every process, wherever their code has moved', async (project) => {
  const app = project({ 'app.js': `require('child_process').fork('./fork.js');\n+'gone' + '';`, 'fork.js': BIRTH });
  await app.nantrace(['--json', 'known.json', 'app.js']);
  app.write('app.js', `require('child_process').fork('./fork.js');`);
  app.write('fork.js', `\n\n${BIRTH}`);
  const flags = '--fail --throw --baseline known.json';
  const results = { '--all': await app.nantrace([...flags.split(' '), 'app.js']), 'NANTRACE=--all': await register(app, flags, 'app.js') };
  for (const [advice, result] of Object.entries(results)) {
    expect(result).toMatchObject({ code: 0, stdout: 'NaN\n' });
    expect(result.stderr.split('\n')).toEqual([
      'nantrace: 1 entry of the baseline known.json no longer occurs:',
      "  app.js:2:1  +'gone'",
      `nantrace: no new NaN in 2 files; 1 in the baseline (${advice} shows it)`,
      '',
    ]);
  }
  app.write('fork.js', `${BIRTH}\nconsole.log(\`\${Math.sqrt(-1)}\`);`);
  const { code, stderr } = await app.nantrace(['--fail', '--baseline', 'known.json', 'app.js']);
  expect([code, stderr.match(/NaN born at.*/g)]).toEqual([1, ['NaN born at fork.js:2:16']]);
});

test('on GitHub Actions a finding is an annotation too, with its path from the workspace', async (project) => {
  const app = project({ 'site/package.json': '{}', 'site/app.js': BIRTH });
  const options = { cwd: app.path('site'), env: { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: app.root } };
  const annotationsOf = ({ stderr }) => stderr.match(/^::.*?,title/gm);
  expect(annotationsOf(await app.nantrace(['--fail', 'app.js'], options))).toEqual(['::error file=site/app.js,line=1,col=17,title']);
  expect(annotationsOf(await app.node(['--import', 'nantrace/register', 'app.js'], options))).toEqual([
    '::warning file=site/app.js,line=1,col=17,title',
  ]);
});

test('a program in silent mode gets a closing line only to explain its exit code', async (project) => {
  const app = project({ 'app.js': `require('nantrace').configure({ mode: 'silent' });\n${BIRTH}` });
  expect([(await app.nantrace(['app.js'])).stderr, (await register(app, '', 'app.js')).stderr]).toEqual(['', '']);
  expect(await app.nantrace(['--fail', 'app.js'])).toMatchObject({ code: 1, stderr: 'nantrace: 1 NaN origin (once) in 1 file\n' });
});
