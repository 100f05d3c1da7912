/** Tracing as an esbuild plugin: for `nantrace/esbuild`, and for the pre-bundling of Vite 6 and 7. */
import { readFile } from 'node:fs/promises';
import { dirname, relative, sep } from 'node:path';
import type { BuildOptions, PluginBuild } from 'esbuild';
import { mapComment } from '../source/map-comment.js';
import type { Format } from '../source/parse.js';
import type { SourceMap } from '../transform/index.js';
import { formatByName } from './core.js';
import type { Tracer } from './core.js';

const CODE_LOADERS = ['js', 'jsx', 'ts', 'tsx', 'default'];

function formatOf(file: string, { bundle, format }: BuildOptions): Format {
  // Without bundling, a `require` stays in the output, which may have none.
  if (!bundle && format !== 'cjs') return format === 'esm' ? 'module' : 'script';
  return formatByName(file);
}

/** esbuild reads the sources of a map as URLs. */
function forEsbuild(map: SourceMap, file: string): SourceMap {
  const sources = map.sources.map((source) => relative(dirname(file), source).split(sep).join('/').replace(/[%#?]/g, encodeURIComponent));
  return { ...map, sources };
}

export function traceLoads(build: PluginBuild, tracer: Tracer, runtime: string, within = ''): void {
  const { loader: loaders = {} } = build.initialOptions;
  const unparsed = new Map<string, SyntaxError>();

  build.onLoad({ filter: new RegExp(`${within}\\.[cm]?[jt]sx?$`), namespace: 'file' }, async ({ path, with: attributes }) => {
    const [ending] = Object.keys(loaders)
      .filter((each) => path.endsWith(each))
      .sort((a, b) => b.length - a.length);
    if (attributes?.type || !CODE_LOADERS.includes(loaders[ending] ?? 'default') || !tracer.wants(path)) return undefined;
    const code = await readFile(path, 'utf8');
    const result = tracer.trace({ code, filename: path, runtime, format: () => formatOf(path, build.initialOptions) });
    if (!(result instanceof SyntaxError))
      return result && { contents: result.code + mapComment(forEsbuild(result.wholeMap(), path)), loader: 'default' };
    unparsed.set(path, result);
    return undefined;
  });

  build.onEnd(({ errors }) => {
    if (errors.length === 0) for (const [path, error] of unparsed) tracer.warnUnparsed(path, error);
    unparsed.clear();
  });
}
