import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../support/project.js';
import { createInstalled, packageFolder } from './runners.js';

const USES = `
expect(() => 0 / 0).toProduceNaN();
expect(() => 0 / 0).not.toProduceNaN({ cause: 'domain', origin: /stats/ });
void (async () => await expect(async () => 0 / 0).toProduceNaN('indeterminate'));
expect([NaN]).toContainNaN();
void expect(Promise.resolve([1])).resolves.not.toContainNaN();
// @ts-expect-error: there is no such cause
expect(() => 0 / 0).toProduceNaN({ cause: 'domian' });
// @ts-expect-error: it takes no argument
expect([NaN]).toContainNaN(1);
`;

// A build with --no-types has nothing to check.
test.skipIf(!existsSync(join(REPOSITORY, 'dist/types'))).each([
  ['vitest', "import { expect } from 'vitest';", 'nantrace/vitest', 'module'],
  ['@jest/globals', "import { expect } from '@jest/globals';", 'nantrace/jest', 'module'],
  ['@types/jest', '/// <reference types="jest" />', 'nantrace/jest', 'commonjs'],
])('the matchers have types with %s', async (name, head, entry, type) => {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext', types: [entry] };
  const project = createInstalled({
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'a.test.ts': head + USES,
  });
  for (const each of [name, 'expect']) project.link(`node_modules/${each}`, packageFolder(each));
  expect(await project.node([join(packageFolder('typescript'), 'bin/tsc')])).toMatchObject({ code: 0, stdout: '' });
});
