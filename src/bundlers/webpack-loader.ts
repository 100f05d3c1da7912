/** The loader that `nantrace/webpack` adds, before a module's other loaders (early) and after them (late). */
import type { LoaderContext } from 'webpack';
import type { Options } from '../project/options.js';
import { compile } from '../transform/index.js';
import { createTracer } from './core.js';
import type { Result, Tracer } from './core.js';

/** Plain data, so that webpack can cache it and thread-loader can send it. */
export interface LoaderOptions {
  options: Options;
  root: string;
  runtime: string;
  stage: 'early' | 'late';
  /** No other loader takes this TypeScript or JSX. */
  compiles: boolean;
  isModule: boolean;
}

type Context = LoaderContext<LoaderOptions>;
type Map = Parameters<Context['callback']>[2];

const tracers: Record<string, Tracer> = {};
/** The modules that the early stage has dealt with. All the loaders of a module have one context. */
const settled = new WeakSet<Context>();

/** Makes the loaders that run in between give maps, whatever `devtool` is. */
export function pitch(this: Context): void {
  this.sourceMap = true;
}

function trace(context: Context, code: string, map: Map): Result | undefined {
  const { options, root, runtime, stage, compiles, isModule } = context.getOptions();
  const tracer = (tracers[JSON.stringify([options, root])] ??= createTracer(options, root));
  const filename = context.resourcePath;
  if (settled.has(context) || !tracer.wants(filename)) return undefined;
  const result = tracer.trace({ code, filename, runtime, format: isModule ? 'module' : 'commonjs', earlierMap: () => map });
  if (!(result instanceof SyntaxError)) {
    settled.add(context);
    return result;
  }
  // Whether webpack can parse it is known only later.
  if (stage === 'late' && !compiles) {
    const module = context._module;
    context._compilation?.hooks.finishModules.tap(
      'nantrace',
      () => void (module?.getNumberOfErrors() || tracer.warnUnparsed(filename, result)),
    );
  }
  return undefined;
}

export default function load(this: Context, code: string, map: Map, meta: Parameters<Context['callback']>[3]): void {
  const traced = trace(this, code, map);
  if (this.getOptions().compiles) {
    const compiled = compile(traced?.code ?? code, this.resourcePath, this.resourcePath.endsWith('.cts'));
    const own = { ...compiled.map, sources: [this.resourcePath] };
    this.callback(null, compiled.code, (traced?.wholeMap(own) ?? own) as Map);
  } else if (traced) this.callback(null, traced.code, traced.wholeMap() as Map);
  else this.callback(null, code, map, meta);
}
