import { describe, expect, test } from 'vitest';
import { createProject } from '../support/project.js';

const BIRTHS = `function births() {
  const box = { w: 1 }, n = box.h * 2;
  return [n > 1, parseFloat('x') + 1, new Date('x').getTime(), Math.max(...[n]), JSON.stringify({ list: [n] })];
}`;

const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

async function expectSame(code, context, { entry = 'main.cjs', register = false } = {}) {
  const text = `${entry === 'main.cjs' ? '' : REQUIRE}${BIRTHS}\n${code}`;
  const project = createProject({ [entry]: text, [entry.replace('.mts', '.mjs')]: text }, { test: context });
  const plain = await project.node([entry.replace('.mts', '.mjs')]);
  const traced = await (register
    ? project.node(['--import', 'nantrace/register', entry], { env: { NANTRACE: '--json report.json' } })
    : project.trace([entry]));
  const { findings } = JSON.parse(project.read('report.json'));
  expect([plain.code, plain.stdout.length > 0]).toEqual([0, true]);
  expect([traced.code, traced.stdout]).toEqual([0, plain.stdout]);
  expect(findings.map(({ origin }) => origin.expression).sort()).toEqual(['box.h * 2', "new Date('x')", "parseFloat('x')"]);
  expect(findings[0].stack[0].file).toBe(entry);
}

const WAYS = [{}, { entry: 'main.mjs' }, { entry: 'main.mts' }, { register: true }];

describe.concurrent('the runtime is a good guest', () => {
  test.for(WAYS)('it calls no built-in that the program spies on: %j', (way, context) =>
    expectSame(
      `const { apply, ownKeys, getOwnPropertyDescriptor } = Reflect, { writeSync } = require('node:fs');
      // Node's own timers call pop.
      let calls = '', counting = false;
      for (const owner of [Object, Object.prototype, Array, Array.prototype, String.prototype, Map.prototype, Set.prototype, WeakMap.prototype, Math, Reflect,
        Function.prototype, RegExp.prototype, Date, Date.prototype, JSON, Error, Promise.prototype, console, Buffer, process, require('node:fs')]) {
        for (const key of ownKeys(owner)) {
          const { value, writable } = getOwnPropertyDescriptor(owner, key);
          if (typeof value !== 'function' || !writable || typeof key === 'symbol' || /^([A-Z_]|constructor|emit$|pop$)/.test(key)) continue;
          owner[key] = function () { if (counting) calls += key + ' '; return apply(value, this, arguments); }; // nantrace-ignore-line
        }
      }
      // By then Node has finished loading the entry point.
      setTimeout(() => { counting = true; births(); }, 20);
      setTimeout(() => { counting = false; writeSync(1, 'calls: ' + calls); }, 200);`,
      context,
      way,
    ),
  );

  test('it works with everything frozen', (context) =>
    expectSame(
      `for (const owner of [Object, Array, String, Map, Set, Function, RegExp, Date, Error, Promise]) Object.freeze(owner), Object.freeze(owner.prototype);
      Object.freeze(Math), Object.freeze(JSON), Object.preventExtensions(globalThis);
      console.log(births());`,
      context,
    ));

  test.for(WAYS)('it leaves the stack trace settings and the last match as they were: %j', (way, context) =>
    expectSame(
      `let calls = 0;
      const hook = (Error.prepareStackTrace = () => calls++);
      Error.stackTraceLimit = 0;
      /(kept)/.exec('kept');
      births();
      console.log(RegExp.$1, Error.prepareStackTrace === hook, Error.stackTraceLimit, calls);`,
      context,
      way,
    ),
  );

  test('it sets no fake timer', (context) =>
    expectSame(
      `const { mock } = require('node:test');
      mock.timers.enable();
      const timers = ['setTimeout', 'setImmediate', 'setInterval', 'queueMicrotask'].map((name) => mock.method(globalThis, name));
      births();
      console.log(timers.map((spy) => spy.mock.callCount()));`,
      context,
    ));

  test('it keeps no process alive', (context) =>
    expectSame(
      `process.on('beforeExit', () => console.log(births(), process.getActiveResourcesInfo().filter((name) => /Time|Immediate/.test(name))));`,
      context,
    ));

  test('a NaN at the very end of the stack breaks nothing', (context) =>
    expectSame(`births(); const dive = () => { try { return dive(); } catch { return births(); } }; console.log(dive());`, context));
});
