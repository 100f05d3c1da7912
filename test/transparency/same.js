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

/** The code must have sites, must log something, and must log the same in every variant of `formats`. */
export async function expectSame(code, formats = ['module', 'commonjs', 'script']) {
  for (const format of formats) {
    const untraced = await logOf(code, { format });
    expect(untraced).not.toEqual([]);
    for (const variant of VARIANTS.filter((each) => each.format === format)) {
      const traced = trace(code, variant);
      expect(traced, `${variant.name} has sites`).toBeDefined();
      expect(await logOf(traced, variant), variant.name).toEqual(untraced);
    }
  }
}
