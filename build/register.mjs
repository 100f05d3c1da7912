// Node's hooks.
import { VISITOR_KEYS } from '@babel/types';
import { forNode } from './bundle.mjs';

/** Of @babel/types, preparing a file needs only this table, and loading the whole would slow every cold start. */
const onlyVisitorKeys = {
  name: 'only-visitor-keys',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@babel\/types$/ }, ({ path }) => ({ path, namespace: 'keys' }));
    onLoad({ filter: /./, namespace: 'keys' }, () => ({ contents: `export const VISITOR_KEYS = ${JSON.stringify(VISITOR_KEYS)};` }));
  },
};

export default () => [
  forNode('src/register/index.ts', 'register.cjs'),
  forNode('src/register/preload.ts', 'preload.cjs'),
  forNode('src/register/prepare.ts', 'prepare.cjs', { plugins: [onlyVisitorKeys] }),
  forNode('src/register/hooks/thread-hooks.ts', 'thread-hooks.mjs'),
];
