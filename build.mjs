// Builds dist/: one bundle for each entry point, and the type declarations unless --no-types is given.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';

process.chdir(import.meta.dirname);

const sources = ['src', 'runtime'].flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)));
const digest = createHash('sha256');
for (const file of sources.filter((name) => name.endsWith('.ts')).sort()) digest.update(readFileSync(file));
const BUILD_ID = JSON.stringify(digest.digest('hex'));

/** Importing a module for one of its functions must not load the library that another of them needs. */
const dropUnusedLibrary = {
  name: 'drop-unused-library',
  setup({ onResolve, initialOptions }) {
    if (initialOptions.packages === 'external') onResolve({ filter: /^@jridgewell\// }, () => ({ external: true, sideEffects: false }));
  },
};

const common = { bundle: true, packages: 'external', target: 'es2022', logLevel: 'warning', plugins: [dropUnusedLibrary] };

function forNode(entry, file, more = {}) {
  const isCommonJs = file.endsWith('.cjs');
  return build({
    ...common,
    entryPoints: [entry],
    outfile: `dist/${file}`,
    platform: 'node',
    format: isCommonJs ? 'cjs' : 'esm',
    ...more,
    define: { BUILD_ID, ...(isCommonJs && { 'import.meta.url': 'ownUrl' }), ...more.define },
    banner: { js: isCommonJs && !more.alias ? "'use strict';\nconst ownUrl = require('node:url').pathToFileURL(__filename).href;" : '' },
  });
}

/** `require()` gives the default export itself, as Babel and bundler configs expect. */
const defaultExport = { footer: { js: 'module.exports = Object.assign(module.exports.default, module.exports);' } };
const plugin = (entry, name) => [forNode(entry, `${name}.mjs`), forNode(entry, `${name}.cjs`, defaultExport)];

/** The runtime has nothing to install, so its one library is bundled in. */
const selfContained = { ...common, packages: 'bundle', mainFields: ['module', 'main'], conditions: ['import'] };

const realm = await build({
  ...selfContained,
  entryPoints: ['runtime/node/realm.ts'],
  format: 'iife',
  globalName: 'realm',
  minifySyntax: true,
  minifyWhitespace: true,
  write: false,
});
const nodeRuntime = {
  alias: { '#engine': './runtime/node/start.ts' },
  define: { REALM_SOURCE: JSON.stringify(realm.outputFiles[0].text) },
};
const browserRuntime = { ...selfContained, entryPoints: ['runtime/index.ts'], alias: { '#engine': './runtime/browser/start.ts' } };

/** What the Vite plugin serves to the browser under /@nantrace/. */
const forDevServer = (entry, file, format) =>
  build({ ...selfContained, entryPoints: [entry], external: ['/@nantrace/*'], format, outfile: `dist/dev/${file}` });

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  forNode('runtime/index.ts', 'runtime.mjs', nodeRuntime),
  forNode('runtime/index.ts', 'runtime.cjs', nodeRuntime),
  build({ ...browserRuntime, format: 'esm', outfile: 'dist/browser.mjs' }),
  build({ ...browserRuntime, format: 'iife', globalName: 'nantrace', minify: true, outfile: 'dist/script.js' }),
  build({
    ...selfContained,
    define: nodeRuntime.define,
    entryPoints: ['runtime/start-any-host.ts'],
    format: 'esm',
    outfile: 'dist/anywhere.mjs',
  }),
  ...plugin('src/babel.ts', 'babel'),
  ...['vite', 'rollup', 'webpack', 'esbuild'].flatMap((name) => plugin(`src/bundlers/${name}.ts`, name)),
  forNode('src/bundlers/webpack-loader.ts', 'webpack-loader.cjs'),
  forDevServer('src/bundlers/dev/runtime.ts', 'runtime.js', 'esm'),
  forDevServer('src/bundlers/dev/worker.ts', 'worker.js', 'iife'),
  forDevServer('src/bundlers/dev/page.ts', 'page.js', 'esm'),
  forDevServer('src/overlay/index.ts', 'overlay.js', 'esm'),
  forNode('src/testing/vitest.ts', 'vitest.mjs'),
  forNode('src/testing/jest.ts', 'jest.cjs'),
  forNode('src/report/command.ts', 'report.cjs'),
  forNode('src/cli/index.ts', 'cli.cjs'),
  forNode('src/register/index.ts', 'register.cjs'),
  forNode('src/register/preload.ts', 'preload.cjs'),
  forNode('src/register/prepare.ts', 'prepare.cjs'),
  forNode('src/register/thread-hooks.ts', 'thread-hooks.mjs'),
]);
chmodSync('dist/cli.cjs', 0o755);

if (!process.argv.includes('--no-types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'], {
    stdio: 'inherit',
  });
  // The same declarations again, in a folder that makes TypeScript read them as CommonJS.
  cpSync('dist/types', 'dist/types-cjs', { recursive: true });
  writeFileSync('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');
}
