/** `nantrace/rollup` */
import { dirname, resolve } from 'node:path';
import type { Plugin, TransformPluginContext } from 'rollup';
import { needsCompiling } from '../project/filter.js';
import { checkOptions } from '../project/options.js';
import type { Options } from '../project/options.js';
import { findSource, isFile } from '../project/typescript-paths.js';
import { compile } from '../transform/index.js';
import { ANYWHERE_RUNTIME, createTracer } from './core.js';
import { createStages, parses } from './stages.js';
import type { Setup } from './stages.js';

export type { Options };

/** What Rollup would find by itself comes first. */
const findUncompiled = (path: string): string | undefined =>
  ['', '.mjs', '.js'].some((ending) => isFile(path + ending)) ? undefined : findSource(path, needsCompiling);

export default function nantrace(given?: Options): Plugin[] {
  const options = checkOptions(given);
  if (!(options.enabled ?? process.env.NODE_ENV !== 'production')) return [];
  const root = process.cwd();
  const setup: Setup<unknown> = { root, tracer: createTracer(options, root), plugins: [], link: () => ({ runtime: ANYWHERE_RUNTIME }) };
  const { load, early, late } = createStages<TransformPluginContext>(() => setup);
  let takesJsx = false;

  return [
    {
      name: 'nantrace',
      buildStart({ plugins, jsx }) {
        setup.plugins = plugins.map(({ name }) => name);
        takesJsx = Boolean(jsx);
      },
      resolveId: {
        order: 'pre',
        handler: (source) => (source === ANYWHERE_RUNTIME ? { id: resolve(source), moduleSideEffects: true } : undefined),
      },
      load: { order: 'post', handler: load },
      transform: { order: 'pre', handler: early },
      outputOptions: (output) => ({ ...output, sourcemap: output.sourcemap ?? 'inline' }),
    },
    {
      // Last of all, so that it does only what the build's own plugins have left undone.
      name: 'nantrace:compile',
      resolveId: {
        order: 'post',
        handler: (source, importer) =>
          importer && source.startsWith('.') ? findUncompiled(resolve(dirname(importer), source)) : undefined,
      },
      transform: {
        order: 'post',
        handler(code, id) {
          if (!needsCompiling(id) || (takesJsx && id.endsWith('.jsx')) || parses(this, code)) return undefined;
          const compiled = compile(code, id, false, takesJsx);
          return { code: compiled.code, map: JSON.stringify(compiled.map) };
        },
      },
    },
    { name: 'nantrace:late', transform: { order: 'post', handler: late } },
  ];
}
