/** The hooks for `module.register`, on Node versions without a sound `module.registerHooks`. They run in a thread of their own. */
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { createLoader } from './loader.js';
import type { Loader } from './loader.js';
import { loadUncompiled, noteResolved, secondTry, traceLoaded } from './modules.js';
import type { Run } from './run.js';

let loader: Loader;

export const initialize: InitializeHook<Run> = (run) => {
  loader = createLoader(run);
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return noteResolved(await next(specifier, context), context);
  } catch (error) {
    const other = secondTry(specifier, context.parentURL);
    if (!other) throw error;
    return next(other, context);
  }
};

export const load: LoadHook = async (url, context, next) => loadUncompiled(loader, url, context) ?? traceLoaded(loader, url, await next(url, context));
