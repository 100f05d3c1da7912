// What traced code looks like. After a change of the form, read the difference and run `vitest -u`.
import { readFileSync } from 'node:fs';
import { minify_sync as minify } from 'terser';
import { expect, test } from 'vitest';
import { VARIANTS, trace } from './variants.js';

const source = readFileSync(new URL('emitted/source.txt', import.meta.url), 'utf8');

test.for(['text-module', 'text-script', 'text-module-branchless', 'babel-commonjs'])('the emitted form: %s', async (name) => {
  const traced = trace(
    source,
    VARIANTS.find((variant) => variant.name === name),
  );
  await expect(traced.replace(/'\{"files".*'/, 'TABLE')).toMatchFileSnapshot(`emitted/${name}.txt`);
});

test('terser can minify a traced catch that has a pattern', () => {
  const code = trace('try { run(); } catch ({ size }) { show(size * 2); }', { backEnd: 'text', format: 'commonjs' });
  expect(minify(code).code).toContain('typeof $n');
});
