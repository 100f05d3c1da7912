// Vite, Rollup, esbuild and Bun, and what Vite's development server serves.
import { forDevServer, forNode, plugin } from './bundle.mjs';

export default () => [
  ...['vite', 'rollup', 'esbuild'].flatMap((name) => plugin(`src/bundlers/${name}.ts`, name)),
  forNode('src/bundlers/bun.ts', 'bun.mjs'),
  forDevServer('src/bundlers/dev/runtime.ts', 'runtime.js', 'esm'),
  forDevServer('src/bundlers/dev/worker.ts', 'worker.js', 'iife'),
  forDevServer('src/bundlers/dev/classic.ts', 'classic.js', 'iife'),
  forDevServer('src/bundlers/dev/ssr.ts', 'ssr.js', 'esm'),
  forDevServer('src/bundlers/dev/page.ts', 'page.js', 'esm'),
  forDevServer('src/overlay/index.ts', 'overlay.js', 'esm'),
];
