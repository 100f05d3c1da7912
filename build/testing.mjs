// The Babel plugin and the test runners.
import { forNode, plugin } from './bundle.mjs';

export default () => [
  ...plugin('src/babel.ts', 'babel'),
  forNode('src/testing/vitest.ts', 'vitest.mjs'),
  forNode('src/testing/jest.ts', 'jest.cjs'),
];
