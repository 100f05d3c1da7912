import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../support/project.js';
import { JEST, VITEST, createInstalled, runnerIn, verdicts } from './runners.js';

function installed(runner) {
  const project = createInstalled();
  cpSync(join(REPOSITORY, 'examples', runner.name), project.root, { recursive: true, filter: (path) => !path.endsWith('node_modules') });
  return runnerIn(project, runner);
}

test('the Vitest example fails the test that hides a NaN', async () => {
  const { code, tests } = await installed(VITEST).run();
  expect(code).toBe(1);
  expect(verdicts(tests)).toEqual({
    'hot readings raise the alarm': 'passed',
    'no readings raise no alarm': ['sensor.ts:3:10'],
    'no readings have no mean': 'passed',
  });
});

test('the Jest example fails the test that hides a NaN', async () => {
  const { code, tests } = await installed(JEST).run();
  expect(code).toBe(1);
  expect(verdicts(tests)).toEqual({
    'a heavy order needs freight': 'passed',
    'a light order goes by post': ['shipping.js:1:74'],
    'an empty order has a weight': 'passed',
  });
  expect(tests['a light order goes by post'].text).toContain('item.quantity is undefined (item has: weight, qty)');
});
