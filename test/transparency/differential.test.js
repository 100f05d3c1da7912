import assert from 'node:assert/strict';
import vm from 'node:vm';
import { parse } from 'acorn';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parametersFor } from './grammar.js';
import { programs, world } from './random-programs.js';
import { VARIANTS, createRealm, runAs, runtime, trace } from './variants.js';

const WORLD = new vm.Script(`(${world})()`);

/** V8 takes `f()++`, which Babel refuses, and a change of layout can give that. */
function parses(code, format) {
  try {
    parse(code, { ecmaVersion: 'latest' });
    return Boolean(new vm.Script(format === 'module' ? `"use strict";${code}` : code));
  } catch {
    return false;
  }
}

/** The values that the program saw, the errors that it caught and its side effects, in their order. */
async function eventsOf(code, variant) {
  const realm = createRealm(variant);
  const events = WORLD.runInContext(realm);
  try {
    await runAs(variant.format, code, realm);
  } catch (error) {
    realm.caught(error);
  }
  await new Promise(setImmediate);
  return [...events, `globals ${Object.keys(realm)}`];
}

test.for(VARIANTS)('random programs do the same traced and untraced: $name', { timeout: 0 }, async (variant) => {
  const parameters = parametersFor(VARIANTS.indexOf(variant), 25);
  let withFindings = 0;
  const property = fc.asyncProperty(programs, async (code) => {
    fc.pre(parses(code, variant.format));
    const untraced = await eventsOf(code, variant);
    assert.deepEqual(await eventsOf(trace(code, variant), variant), untraced);
    if (runtime.getFindings().length > 0) withFindings++;
  });
  await fc.assert(property, { ...parameters, includeErrorInReport: true });
  expect(withFindings).toBeGreaterThan(parameters.numRuns / 5);
});
