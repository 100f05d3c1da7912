/** `nantrace/webpack`: puts `webpack-loader.ts` among the loaders of each module that needs it. */
import { realpathSync } from 'node:fs';
import type { Compiler, NormalModule, WebpackPluginInstance } from 'webpack';
import { needsCompiling, packageOf } from '../project/filter.js';
import { checkOptions } from '../project/options.js';
import type { Options } from '../project/options.js';
import { ownFile } from '../project/own-files.js';
import { cacheKeyOf, createTracer, isComponent, isScript, runtimeFor } from './core.js';
import type { LoaderOptions } from './webpack-loader.js';

export type { Options };

type Loader = NormalModule['loaders'][number];

const NAME = 'nantrace';
const LOADER = ownFile('webpack-loader.cjs');

/** Without a mode, webpack builds for production. */
const isProduction = ({ options: { mode = 'production' } }: Compiler): boolean =>
  mode === 'production' || (mode === 'none' && process.env.NODE_ENV === 'production');

/** In a request, `!` parts one loader from the next. */
const loaderWith = (options: LoaderOptions): Loader => ({ loader: LOADER, options: JSON.stringify(options).replaceAll('!', '\\u0021') });

const optionsOf = ({ options }: Loader): Record<string, unknown> => (typeof options === 'object' && options !== null ? options : {});

/** It would check the types of traced code, so tracing comes after it, through its map. */
const checksTypes = (loader: Loader): boolean =>
  packageOf(loader.loader) === 'ts-loader' && !optionsOf(loader).transpileOnly && !optionsOf(loader).happyPackMode;

function withSourceMap(loader: Loader): Loader {
  if (!checksTypes(loader) || typeof loader.options === 'string') return loader;
  const compilerOptions = { ...(optionsOf(loader).compilerOptions as object), sourceMap: true, inlineSourceMap: false };
  return { ...loader, options: { ...optionsOf(loader), compilerOptions } };
}

function adjust({ options: config }: Compiler, options: Options): void {
  // The default for development is `eval`, which has no map.
  config.devtool ??= 'inline-source-map';
  config.resolve.extensions ??= ['...', '.ts', '.tsx', '.jsx'];
  config.resolve.extensionAlias ??= { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] };
  if (config.cache && config.cache.type === 'filesystem') config.cache.version = `${config.cache.version ?? ''}${cacheKeyOf(options)}`;
}

export default function nantrace(given?: Options): WebpackPluginInstance {
  const options = checkOptions(given);
  return {
    apply(compiler) {
      if (!(options.enabled ?? !isProduction(compiler))) return;
      adjust(compiler, options);
      const root = realpathSync(compiler.context);
      const { wants } = createTracer(options, root);

      function loadersFor(resource: string, type: string, present: Loader[]): Loader[] {
        const [file, query = ''] = resource.split('?').map((part) => part.replaceAll('\0#', '#'));
        // vue-loader asks for each block of a component again, with all the loaders that it saw.
        const others = present.filter(({ loader }) => loader !== LOADER);
        const isCode = type.startsWith('javascript/') && (isScript(file) || isComponent(file)) && !/\btype=(style|custom)\b/.test(query);
        const traces = isCode && wants(file);
        const compiles = isCode && others.length === 0 && needsCompiling(file) && (traces || packageOf(file) === undefined);
        if (!traces && !compiles) return others;
        const { node, electron, nwjs } = compiler.options.externalsPresets;
        const runtime = runtimeFor(options, !(node || electron || nwjs));
        const isModule = type === 'javascript/esm';
        const own = (stage: LoaderOptions['stage']): Loader => loaderWith({ options, root, runtime, stage, compiles, isModule });
        // Loaders run from the last to the first.
        if (isComponent(file) || others.some(checksTypes)) return [own('late'), ...others.map(withSourceMap)];
        return others.length === 0 ? [own('late')] : [own('late'), ...others, own('early')];
      }

      compiler.hooks.normalModuleFactory.tap(NAME, (factory) => {
        factory.hooks.afterResolve.tap(NAME, ({ createData }) => {
          const { resource, type, loaders } = createData;
          if (!resource || !type || !loaders) return;
          createData.loaders = loadersFor(resource, type, loaders);
          // Where webpack reads TypeScript by itself, it refuses a `.tsx` file even once that is compiled.
          if (loaders.length === 0 && createData.loaders.length > 0 && resource.includes('.tsx')) {
            createData.parserOptions = { ...createData.parserOptions, typescript: false };
            createData.parser = factory.getParser(type, createData.parserOptions);
          }
        });
      });
    },
  };
}
