/** Sets up tracing in this thread: the runtime, and the hooks for `require` and `import`. */
import { realpathSync } from 'node:fs';
import Module from 'node:module';
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { NodeEngine } from '../../runtime/node/realm.js';
import type { Session } from '../../runtime/node/session.js';
import { GLOBAL_NAME } from '../../runtime/site.js';
import { settingsOf } from '../options.js';
import { OWN_FOLDER, loadLate, ownFile } from '../own-files.js';
import { packageType } from '../package-type.js';
import { hookCommonJs } from './commonjs.js';
import { createLoader, needsCompiling } from './loader.js';
import type { Loader } from './loader.js';
import { formatOfUncompiled, loadUncompiled, noteResolved, readSource, secondTry, traceLoaded } from './modules.js';
import type { Run } from './run.js';

interface SyncHooks {
  resolve(specifier: string, context: ResolveHookContext, next: (specifier: string, context: ResolveHookContext) => ResolveFnOutput): ResolveFnOutput;
  load(url: string, context: LoadHookContext, next: (url: string, context: LoadHookContext) => LoadFnOutput): LoadFnOutput;
}

type Installed = NodeEngine & { installed?: boolean };

const { registerHooks } = Module as { registerHooks?: (hooks: SyncHooks) => void };

function hookImportsHere(loader: Loader): void {
  registerHooks!({
    resolve(specifier, context, next) {
      try {
        return noteResolved(next(specifier, context), context);
      } catch (error) {
        const other = [...context.conditions].includes('require') ? undefined : secondTry(specifier, context.parentURL);
        if (!other) throw error;
        return next(other, context);
      }
    },
    load: (url, context, next) => loadUncompiled(loader, url, context) ?? traceLoaded(loader, url, next(url, context)),
  });
}

/** A thread for the hooks takes long to start, and a program that never imports can do without. */
function startsAsCommonJs(): boolean {
  try {
    const entry = realpathSync(process.argv[1]);
    const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
    return !/--(import|loader|experimental-|input-type)/.test(flags) && (entry.endsWith('.cjs') || (entry.endsWith('.js') && packageType(entry) !== 'module'));
  } catch {
    return false;
  }
}

/** The code that the hook for `import` gave for a file, found the same way again. */
function importedCode(loader: Loader, file: string): string | undefined {
  const compiles = needsCompiling(file);
  return loader.load(readSource(file), file, compiles ? formatOfUncompiled(file) : 'module', compiles, true)?.code;
}

export const isInstalled = (): boolean => (globalThis as Record<string, unknown>)[GLOBAL_NAME] !== undefined && sharedEngine().installed === true;

const sharedEngine = (): Installed => (globalThis as Record<string, unknown>)[GLOBAL_NAME] as Installed;

/** Node runs preloaded modules in the thread of the loader hooks too. That thread has no port to a parent. */
export function isHooksThread(): boolean {
  const { isMainThread, parentPort } = process.getBuiltinModule('node:worker_threads');
  return !isMainThread && !parentPort;
}

export function install(run: Run, conclusion?: Pick<Session, 'json' | 'fail'>): void {
  loadLate(ownFile('runtime.cjs'));
  const engine = sharedEngine();
  engine.installed = true;
  const loader = createLoader(run);
  const required = new Map<string, string>();
  const { mode, tags, all } = settingsOf(run.options) ?? {};
  engine.configure({ ...(mode && { mode }), ...(tags === false && { tags }), ...(all && { all }) });
  engine.join({
    root: run.root,
    spool: run.spool,
    prints: run.prints,
    concludes: conclusion !== undefined,
    ...conclusion,
    ownFolder: OWN_FOLDER,
    codeOf: (file) => required.get(file) ?? importedCode(loader, file),
  });

  let hooksImports = false;
  const hookImports = (): void => {
    hooksImports = true;
    if (registerHooks) hookImportsHere(loader);
    else Module.register(pathToFileURL(ownFile('thread-hooks.mjs')), { data: run });
  };
  hookCommonJs(loader, (filename, source, code) => {
    if (code !== undefined) required.set(filename, code);
    if (!hooksImports && !loader.isBusy() && /\bimport\b\s*[\w({*"'./]|^\s*export\b|\bawait\b/m.test(source)) hookImports();
  });
  if (!startsAsCommonJs()) hookImports();
}
