import { inspect } from 'node:util';
import { expect } from 'vitest';
import { VARIANTS, createRealm, runAs, trace } from './variants.js';

/** What the code passes to `log`, and the value of a script. */
export async function logOf(code, variant) {
  const lines = [];
  const log = (...values) => void lines.push(values.map((value) => inspect(value)).join(' '));
  const value = await runAs(variant.format, code, Object.assign(createRealm(variant), { log }));
  await new Promise(setImmediate);
  return value === undefined ? lines : [...lines, inspect(value)];
}

/** The code must have sites, must log something, and must log the same in every variant that `applies`. */
export async function expectSame(code, applies = () => true) {
  const untraced = {};
  for (const variant of VARIANTS.filter(applies)) {
    untraced[variant.format] ??= await logOf(code, variant);
    expect(untraced[variant.format]).not.toEqual([]);
    const traced = trace(code, variant);
    expect(traced, `${variant.name} has sites`).toBeDefined();
    expect(await logOf(traced, variant), variant.name).toEqual(untraced[variant.format]);
  }
}
