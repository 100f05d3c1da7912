// `nantrace main.ts` must print what the output of `tsc` prints.
import { join } from 'node:path';
import { expect } from 'vitest';
import { REPOSITORY } from '../support/project.js';
import { origins, test } from './programs.js';

const TSC = join(REPOSITORY, 'node_modules/typescript/bin/tsc');

const COMMON = {
  'fields.ts': `
    class Model { constructor(values: object) { Object.assign(this, values); } }
    class Item extends Model { price!: number; declare note: string; static made = 1; #tax = 2; tax() { return this.#tax; } }
    const item = new Item({ price: 2, note: 'n' });
    console.log('fields', item.price, Object.keys(item), item.tax() * Item.made);
    export {};`,
  'kinds.ts': `
    export interface Shape { side: number }
    export type Id = string;
    export enum Role { Guest, Admin = Guest + 2 }
    export const enum Bit { One = 1, Two = One * 2 }
    export class Store { size = 3; }
    export namespace Counter { export let count = 1; export const next = () => ++count * 2; }
    export default function where() { return typeof __dirname; }`,
  'barrel.ts': `export { Shape, Id, Role, Bit, Store, Counter } from './kinds.js';`,
  'state.ts': `export const state: { rate?: number } = {};`,
  'fill.ts': `import { state } from './state.js';\nexport default function fill() { state.rate = 2; }`,
  'using.ts': `
    (Symbol as any).dispose ??= Symbol('dispose');
    export function area(side: number) { using held = { [Symbol.dispose]: () => console.log('disposed') }; return side * side; }`,
  'main.ts': `
    import './fields.js';
    import { Bit, Counter, Role, Shape } from './barrel.js';
    import { state } from './state.js';
    import fill from './fill.js';
    import { area } from './using.js';
    import './more.js';
    const shape: Shape = { side: Bit.Two };
    fill();
    console.log(Role.Admin, Counter.next(), Counter.count, state.rate! * 10, area(shape.side), typeof this);
    for (const [key] of new Map([[1, 2]])) console.log(key);
    import('./kinds.js').then((kinds) => console.log(typeof kinds.default));`,
};

const LEGACY_DECORATORS = `
  import 'reflect-metadata';
  import { Id, Role, Shape, Store } from './barrel.js';
  const show = (target: any, key?: any, index?: any) =>
    void console.log(key, typeof index, ['type', 'paramtypes'].map((name) => Reflect.getMetadata('design:' + name, target, key)));
  const five = (target: any, key: string) => void Object.defineProperty(target, key, { get: () => 5 });
  @show class Service {
    @show role?: Role;
    @show id?: Id;
    @show when?: Date;
    @five size!: number;
    constructor(@show store: Store, shape?: Shape) {}
    #hidden() { return 4; }
    @show async run(times: number): Promise<number> { return this.#hidden() * times; }
  }
  console.log(new Service(new Store()).size);`;

const STANDARD_DECORATORS = `
  const twice = (_: undefined, { name }: any) => (value: number) => (console.log(name), value * 2);
  export class Panel { @twice width = 3; }
  console.log(new Panel().width);`;

const COMMONJS = `
  import rates from './rates.json';
  import { sum } from 'computed';
  import where from './kinds';
  import same = require('./state');
  class Box { area = this.w * this.h; constructor(public w: number, public h: number) {} }
  console.log(rates.vat, sum(1, 2), where(), same.state, new Box(2, 3).area, require.main === module);`;

const WITHOUT_INTEROP = `import * as call from 'callable';\nconsole.log((call as any)(2), (function (this: any) { return typeof this; })());`;
const IMPORT_REQUIRE = `import call = require('callable');\nconsole.log(call(2), typeof import.meta.url);`;
const METADATA = { experimentalDecorators: true, emitDecoratorMetadata: true };

test.each({
  'CommonJS for ES2020': [{ module: 'commonjs', target: 'es2020', resolveJsonModule: true }, COMMONJS],
  'CommonJS for ES2015, with metadata': [{ module: 'commonjs', target: 'es2015', ...METADATA }, LEGACY_DECORATORS],
  'CommonJS without interop': [{ module: 'commonjs', target: 'es2022', esModuleInterop: false }, WITHOUT_INTEROP],
  'nodenext, with assigned fields': [{ module: 'nodenext', target: 'es2022', useDefineForClassFields: false }, COMMONJS],
  'nodenext in a package of modules': [{ module: 'nodenext', target: 'es2022' }, STANDARD_DECORATORS + IMPORT_REQUIRE, 'module'],
  'modules with metadata': [{ module: 'es2022', target: 'es2021', ...METADATA }, LEGACY_DECORATORS, 'module'],
})('the program that tsc makes', async (project, [options, more, type]) => {
  const compilerOptions = { ...options, outDir: 'out', noCheck: true, types: [], lib: ['es2015'], ignoreDeprecations: '6.0' };
  const { node, trace } = project(
    {
      ...COMMON,
      'more.ts': more,
      'rates.json': '{ "vat": 20 }',
      'package.json': JSON.stringify({ type }),
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'node_modules/computed/index.js': 'const all = {}; all.sum = (a, b) => a + b; module.exports = all;',
      'node_modules/callable/index.js': 'module.exports = (n) => n + 1;',
    },
    ['reflect-metadata'],
  );
  const { code, stdout, stderr, findings } = await trace(['main.ts']);
  expect(await node([TSC])).toMatchObject({ code: 0 });
  const compiled = await node(['out/main.js']);
  expect(compiled).toMatchObject({ code: 0, stdout: expect.stringContaining('disposed') });
  expect([code, stdout, findings], stderr).toEqual([0, compiled.stdout, []]);
});

const config = (compilerOptions, more) => JSON.stringify({ compilerOptions, ...more });
const SAYS_SOURCE = `export const from: string = 'source';`;
const printFrom = (specifier) => `import { from } from '${specifier}';\nconsole.log(from);`;

test.each({
  '`paths` come before a package': {
    'tsconfig.json': config({ paths: { core: ['./lib/core.ts'] } }),
    'node_modules/core/index.js': `exports.from = 'package';`,
    'lib/core.ts': SAYS_SOURCE,
    'main.ts': printFrom('core'),
  },
  'a source comes before stale output and JSON': {
    'tsconfig.json': config({ module: 'commonjs' }),
    'lib.js': `exports.from = 'output';`,
    'lib.json': '{ "from": "JSON" }',
    'lib.ts': SAYS_SOURCE,
    'main.ts': printFrom('./lib'),
  },
  '`imports` that name the output': {
    'package.json': '{ "type": "module", "imports": { "#lib/*": "./out/lib/*.js" } }',
    'tsconfig.json': config({ outDir: 'out' }),
    'out/lib/core.js': `export const from = 'output';`,
    'lib/core.ts': SAYS_SOURCE,
    'main.ts': printFrom('#lib/core'),
  },
  'the options are in a project that tsconfig.json refers to': {
    'tsconfig.json': config({}, { files: [], references: [{ path: './tsconfig.app.json' }] }),
    'tsconfig.app.json': config({ paths: { '@/*': ['./lib/*'] } }),
    'lib/core.ts': SAYS_SOURCE,
    'main.ts': printFrom('@/core'),
  },
  'the defaults of the TypeScript 5 that the project has': {
    'node_modules/typescript/package.json': '{ "version": "5.4.0" }',
    'tsconfig.json': config({}),
    'main.ts': `class A { from = this.given; constructor(public given: string) {} }\nundeclared = new A('source');\nconsole.log(undeclared.from);`,
  },
  'a module imports JSON without an attribute': {
    'package.json': '{ "type": "module" }',
    'data.json': '{ "from": "source" }',
    'main.ts': `import data from './data.json';\nconsole.log(data.from);`,
  },
  'a CommonJS project imports a package that has only modules': {
    'tsconfig.json': config({ module: 'commonjs' }),
    'node_modules/only/package.json': '{ "name": "only", "exports": { "import": "./index.mjs" } }',
    'node_modules/only/index.mjs': `export const from = 'source';`,
    'main.ts': printFrom('only'),
  },
  'top-level await in a CommonJS project': {
    'tsconfig.json': config({ module: 'commonjs' }),
    'lib.ts': `export default 'source' as string;`,
    'main.ts': `import from from './lib';\nconsole.log(await from);`,
  },
  'a CommonJS project imports a file with top-level await, by way of another': {
    'tsconfig.json': config({ module: 'commonjs' }),
    'late.ts': `export default await Promise.resolve('source');`,
    'lib.ts': `export { default as from } from './late';`,
    'main.ts': printFrom('./lib'),
  },
  'a CommonJS project imports a file with `import.meta`, and its script uses `__dirname`': {
    'tsconfig.json': config({ module: 'commonjs' }),
    'word.ts': `export const word = 'source';`,
    'lib.ts': `import { word } from './word';\nexport const from = import.meta.url && word;`,
    'main.ts': `import { from } from './lib';\nconsole.log(__dirname && from);`,
  },
  'a file with `__dirname` among modules loads nothing twice': {
    'state.ts': `export const state: any = {};`,
    'fill.ts': `import { state } from './state';\nexport default () => (state.from = require('fs').existsSync(__dirname) && 'source');`,
    'main.ts': `import { state } from './state';\nimport fill from './fill';\nfill();\nconsole.log(state.from);`,
  },
})('TypeScript runs where', async (project, files) => {
  const { code, stdout, stderr } = await project(files).nantrace(['main.ts']);
  expect([code, stdout], stderr).toEqual([0, 'source\n']);
});

test('a file that JavaScript requires may import one with `import.meta`', async (project) => {
  const { nantrace } = project({
    'tsconfig.json': config({ module: 'commonjs' }),
    'main.js': `require('./lib.ts');`,
    'lib.ts': `import { url } from './here';\nconsole.log(typeof url);`,
    'here.ts': 'export const url: string = import.meta.url;',
  });
  expect((await nantrace(['main.js'])).stdout).toBe('string\n');
});

test('a CommonJS project turns into modules when an imported file comes to need that, and back', async (project) => {
  const { nantrace, write } = project({
    'tsconfig.json': config({ module: 'commonjs' }),
    'main.ts': `import './lib';\nconsole.log(typeof this);`,
  });
  const runWith = async (lib) => (write('lib.ts', lib), (await nantrace(['main.ts'])).stdout);
  expect([await runWith('export {};'), await runWith('await 0;'), await runWith('0;')]).toEqual(['object\n', 'undefined\n', 'object\n']);
});

test.each({ CommonJS: 'commonjs', 'a module': 'module' })('a stack trace has the lines of the source', async (project, type) => {
  const { stderr, findings } = await project({
    'package.json': JSON.stringify({ type }),
    'main.ts': `interface Box {\n  w: number;\n}\n\nexport enum Unit { Px }\nconst box = {} as Box;\nthrow new Error(\`\${box.w * 2}\`);`,
  }).trace(['main.ts']);
  expect(stderr).toMatch(/^ {4}at .*main\.ts:7:7/m);
  expect(origins(findings)).toEqual(['main.ts:7:20']);
});

test('a change of a type that another file names is seen', async (project) => {
  const { nantrace, write } = project({
    'package.json': '{ "type": "module" }',
    'lib.ts': 'export type Rate = number;',
    'barrel.ts': `export { Rate } from './lib';`,
    'main.ts': `import * as all from './barrel';\nconsole.log(Object.keys(all));`,
  });
  expect((await nantrace(['main.ts'])).stdout).toBe('[]\n');
  write('lib.ts', 'export const Rate = 1;');
  expect((await nantrace(['main.ts'])).stdout).toBe("[ 'Rate' ]\n");
});

test('a tsconfig.json that cannot be read is named', async (project) => {
  const { code, stderr } = await project({ 'tsconfig.json': '{ "extends": "./gone" }', 'main.ts': '' }).nantrace(['main.ts']);
  expect(code).toBe(1);
  expect(stderr).toMatch(/cannot read .*tsconfig\.json: .*gone/);
  expect(stderr).not.toMatch(/^.{500}/m);
});
