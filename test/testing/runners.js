// Projects that are set up as docs/testing.md says, and the real Vitest and Jest to run in them.
import { cpSync, existsSync, readFileSync, rmSync, unlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { afterAll, beforeAll } from 'vitest';
import { NODE, REPOSITORY, createProject } from '../support/project.js';

/** NANTRACE_TEST_RUNNERS names another node_modules folder, for other versions of the runners. */
export const packageFolder = (name) =>
  [process.env.NANTRACE_TEST_RUNNERS, join(REPOSITORY, 'node_modules')]
    .filter(Boolean)
    .map((folder) => join(folder, name))
    .find(existsSync);

const json = JSON.stringify;

export const VITEST = {
  name: 'vitest',
  mocks: 'vi',
  packages: ['vitest', 'jsdom', '@vitest/coverage-v8', '@vitest/coverage-istanbul'],
  command: ['node_modules/vitest/vitest.mjs', 'run', '--reporter=default', '--reporter=json', '--outputFile.json=results.json'],
  configure: ({ plugin = {}, setup = [], config = {}, traced = true, type }) => ({
    'package.json': json({ type }),
    'vitest.config.js': `${type === 'module' ? "import nantrace from 'nantrace/vite';\nexport default" : "const nantrace = require('nantrace/vite');\nmodule.exports ="} {
      plugins: [${traced ? `nantrace(${json(plugin)})` : ''}],
      test: ${json({ globals: true, setupFiles: traced ? ['nantrace/vitest', ...setup] : [], ...config })},
    };`,
  }),
};

export const JEST = {
  name: 'jest',
  mocks: 'jest',
  packages: ['jest', 'jest-environment-jsdom', '@babel/preset-env', '@babel/preset-typescript'],
  command: ['node_modules/jest/bin/jest.js', '--json', '--outputFile=results.json', '--cacheDirectory=node_modules/.cache/jest'],
  configure: ({ plugin = {}, setup = [], config = {}, traced = true, type }) => ({
    'package.json': json({ type, jest: { setupFilesAfterEnv: traced ? ['nantrace/jest', ...setup] : [], ...config } }),
    'babel.config.json': json({
      // The linked package is outside node_modules, where Jest would compile it as it does the project.
      only: ['.'],
      plugins: traced ? [['nantrace/babel', plugin]] : [],
      presets: [['@babel/preset-env', { targets: { node: 'current' } }], '@babel/preset-typescript'],
    }),
  }),
};

/** `config` is the text of an expression, or an object. */
export const wrapped = (config = {}, options = {}) =>
  `module.exports = require('nantrace/jest-config')(${typeof config === 'string' ? config : json(config)}, ${json(options)});`;

export const JEST_CONFIG = {
  ...JEST,
  name: 'jest-config',
  packages: [...JEST.packages, 'ts-jest', 'typescript', '@types/jest', '@swc/jest', '@swc/core'],
  configure: ({ plugin = {}, config = {}, traced = true, type }) => ({
    ...JEST.configure({ traced: false }),
    'package.json': json({ type }),
    'jest.config.cjs': traced ? wrapped(config, plugin) : `module.exports = ${json(config)};`,
  }),
};

export const TS_JEST = { preset: 'ts-jest' };
export const SWC = { transform: { '\\.[jt]s$': '@swc/jest' } };
export const TSCONFIG = {
  'tsconfig.json': json({ compilerOptions: { target: 'es2022', module: 'commonjs', rootDir: '.', types: ['jest'], skipLibCheck: true } }),
};

export const RUNNERS = [VITEST, JEST];

export const STATS = {
  'src/stats.ts': `interface Item { price: number; qty: number }

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
export const isHot = (values: number[]): boolean => mean(values) > 50;
export const lineTotal = (item: Item): number => item.price * item.qty;
export const root = (value: number): number => Math.sqrt(value);
export const orZero = (text: string): number => Number(text) || 0;
export const double = (value: number): number => value * 2;
export function distance(a: { x: number; y: number }, b: { x: number; y: number }): number {
  const dx = a.x - b.x;
  const dy = a.y - b.y;
  return Math.sqrt(dx * dx + dy * dy);
}
export const parseDate = (text: string): Date => new Date(text);
`,
};
export const MEAN = 'src/stats.ts:4:10';
export const LINE_TOTAL = 'src/stats.ts:7:50';
export const ROOT = 'src/stats.ts:8:48';
export const IMPORTS = "import { distance, double, isHot, lineTotal, mean, orZero, parseDate, root } from './src/stats';";

/** The origins that a text tells of, in order. */
export const originsIn = (text) => [...text.matchAll(/NaN born at (\S+:\d+:\d+)/g)].map(([, origin]) => origin);

/** A project with a copy of the package, as a registry would install it. A link would find this repository's runners. */
export function createInstalled(files) {
  const { dependencies } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'));
  const project = createProject(files, { packages: Object.keys(dependencies) });
  unlinkSync(project.path('node_modules/nantrace'));
  for (const name of ['dist', 'package.json'])
    cpSync(join(REPOSITORY, name), project.path(`node_modules/nantrace/${name}`), { recursive: true });
  return project;
}

/** Installs the runner in a project, and adds `run`. */
export function runnerIn(project, runner) {
  for (const name of runner.packages) project.link(`node_modules/${name}`, packageFolder(name));

  /** `tests` has each test by its title, and `files` what is said against each file. `under` are flags for the nantrace command. */
  async function run(args = [], { env, under, nodeFlags = [] } = {}) {
    rmSync(project.path('results.json'), { force: true });
    const command = [...nodeFlags, ...runner.command, ...args];
    const { code, stdout, stderr } = await (under
      ? project.nantrace([...under, '--', NODE, ...command], { env })
      : project.node(command, { env }));
    const output = stripVTControlCharacters(stdout + stderr);
    if (!existsSync(project.path('results.json'))) throw new Error(output);
    const { testResults } = JSON.parse(project.read('results.json'));
    const tests = testResults.flatMap(({ assertionResults }) => assertionResults);
    return {
      code,
      output,
      tests: Object.fromEntries(
        tests.map(({ title, status, failureMessages }) => [title, { status, text: stripVTControlCharacters(failureMessages.join('\n')) }]),
      ),
      files: Object.fromEntries(
        testResults.map(({ name, status, message }) => [relative(project.root, name), { status, text: stripVTControlCharacters(message) }]),
      ),
    };
  }
  return { ...project, run };
}

export const createSuite = (runner, files, { test, ...options } = {}) =>
  runnerIn(createProject({ ...runner.configure(options), ...STATS, ...files }, { test }), runner);

/** Runs one suite for all the tests of the `describe` block that this is called in. */
export function runOnce(runner, files, options, args) {
  const outcome = {};
  let remove;
  beforeAll(async () => {
    const suite = createSuite(runner, files, { ...options, test: { onTestFinished: (action) => (remove = action) } });
    Object.assign(outcome, await suite.run(args), { read: suite.read });
  });
  afterAll(() => remove());
  return outcome;
}

/** For each test: `passed`, or the origins in its failure. */
export const verdicts = (tests) =>
  Object.fromEntries(Object.entries(tests).map(([title, { status, text }]) => [title, status === 'failed' ? originsIn(text) : status]));
