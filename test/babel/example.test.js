import { join } from 'node:path';
import { expect } from 'vitest';
import { test } from '../command/programs.js';
import { NODE, REPOSITORY, start } from '../support/project.js';

test("examples/babel, built with the repository's config, names the division", async (project) => {
  const { path } = project({ 'package.json': '{ "type": "module" }' });
  const node = (...args) => start(NODE, args, { cwd: REPOSITORY }).ended;
  const built = await node(join(REPOSITORY, 'node_modules/@babel/cli/bin/babel.js'), 'examples/babel', '-x', '.ts', '-d', path('dist'));
  expect([built.code, built.stderr]).toEqual([0, '']);
  const { stdout, stderr } = await node(path('dist/weather.js'), 'examples/babel/readings.csv');
  expect(stdout).toBe('Mean dew point: NaN °C\n');
  expect(stderr).toContain('NaN born at examples/babel/weather.ts:18:10 in dewPoint');
});
