/** The hooks for `module.register`, on Node versions without a sound `module.registerHooks`. They run in a thread of their own. */
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { createLoader } from './loader.js';
import type { Loader } from './loader.js';
import { loadUncompiled, noteResolved, secondTry, traceLoaded } from './modules.js';
import type { Run } from '../project/run.js';

export interface ThreadData {
  run: Run;
  port: MessagePort;
}

/** Tells the program's thread how to map the stack frames of a file. */
export interface MapNotice {
  file: string;
  comment: string;
}

let loader: Loader;

export const initialize: InitializeHook<ThreadData> = ({ run, port }) => {
  const own = createLoader(run);
  loader = {
    ...own,
    load(source, file, format, compiles) {
      const prepared = own.load(source, file, format, compiles);
      if (prepared?.code) port.postMessage({ file, comment: prepared.code.slice(prepared.code.lastIndexOf('\n//#')) } satisfies MapNotice);
      return prepared;
    },
  };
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

export const load: LoadHook = async (url, context, next) =>
  loadUncompiled(loader, url, context) ?? traceLoaded(loader, url, await next(url, context));
