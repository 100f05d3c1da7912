// The Babel plugin and the test runners.
import { build } from 'esbuild';
import { defaultExport, forNode, plugin, selfContained } from './bundle.mjs';

export default () => [
  ...plugin('src/babel.ts', 'babel'),
  forNode('src/testing/vitest.ts', 'vitest.mjs'),
  forNode('src/testing/vitest/in-node.ts', 'vitest-node.mjs'),
  build({
    ...selfContained,
    entryPoints: ['src/testing/vitest/in-browser.ts'],
    format: 'esm',
    outfile: 'dist/vitest-browser.mjs',
  }),
  forNode('src/testing/jest.ts', 'jest.cjs', { inject: ['src/testing/jest/node-globals.ts'] }),
  ...plugin('src/testing/jest-config.ts', 'jest-config'),
  forNode('src/testing/jest/transformer.ts', 'jest-transformer.cjs', defaultExport),
  forNode('src/testing/jest/reporter.ts', 'jest-reporter.cjs', defaultExport),
  ...['mjs', 'cjs'].map((ending) => forNode('src/testing/playwright.ts', `playwright.${ending}`)),
];
