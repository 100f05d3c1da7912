// The text transform encodes its maps by itself. Mozilla's decoder is the reference for them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SourceMapConsumer } from 'source-map';
import { expect, test } from 'vitest';
import { transform } from '../../src/transform/index.ts';
import { REPOSITORY } from '../support/project.js';

const FILES = ['simplex-noise/dist/esm/simplex-noise.js', 'suncalc/suncalc.js', 'gl-matrix/gl-matrix-min.js'];

test.each(FILES)('each word of %s maps back to itself, on its own line', async (file) => {
  const code = readFileSync(join(REPOSITORY, 'node_modules', file), 'utf8').replace(/\/\/# sourceMappingURL=.*/, '');
  const traced = transform({ code, filename: '/project/a.js', root: '/project', format: 'commonjs', warn: expect.unreachable });
  const [before, after] = [code, traced.code].map((text) => text.split('\n'));
  const wordAt = (lines, line, column) => /^[\w]+/.exec(lines[line - 1].slice(column, column + 40))?.[0];
  const found = new Set();
  const consumer = await new SourceMapConsumer(traced.map);
  consumer.eachMapping(({ source, generatedLine, generatedColumn, originalLine, originalColumn }) => {
    const word = source && wordAt(before, originalLine, originalColumn);
    if (word && generatedLine === originalLine && word === wordAt(after, generatedLine, generatedColumn))
      found.add(`${originalLine}:${originalColumn}`);
  });
  consumer.destroy();
  const members = before.flatMap((text, line) => [...text.matchAll(/\bMath\./g)].map(({ index }) => `${line + 1}:${index}`));
  expect(members.length).toBeGreaterThan(5);
  expect(members.filter((position) => !found.has(position))).toEqual([]);
});
