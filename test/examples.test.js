import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, NODE, REPOSITORY, start } from './support/project.js';

const trace = (...args) => start(NODE, [CLI, ...args], { cwd: REPOSITORY }).ended;

test('checkout names the misspelt property, in the report that the README shows', async () => {
  const { stdout, stderr, code } = await trace('examples/checkout/checkout.ts');
  expect([code, stdout]).toEqual([0, 'Total: NaN\n']);
  expect(stderr).toContain('NaN born at examples/checkout/cart.ts:7:17 in lineTotal');
  expect(readFileSync(join(REPOSITORY, 'README.md'), 'utf8')).toContain(stderr);
});
