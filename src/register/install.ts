/** Sets up tracing in this thread: the runtime, and the hooks for `require` and `import`. */
import type { NodeEngine } from '../../runtime/node/realm.js';
import type { Session } from '../../runtime/node/reporting/session.js';
import { GLOBAL_NAME } from '../../runtime/contract/site.js';
import { settingsOf } from '../project/options.js';
import { OWN_FOLDER, loadLate, ownFile } from '../project/own-files.js';
import { expectTypeScript, hookCommonJs } from './commonjs.js';
import { entryPoint, hookImports } from './imports.js';
import { createLoader } from './loader.js';
import type { Loader } from './loader.js';
import { createOtherThread } from './other-thread.js';
import type { Run } from '../project/run.js';

type Installed = NodeEngine & { installed?: boolean };

export const isInstalled = (): boolean =>
  (globalThis as Record<string, unknown>)[GLOBAL_NAME] !== undefined && sharedEngine().installed === true;

const sharedEngine = (): Installed => (globalThis as Record<string, unknown>)[GLOBAL_NAME] as Installed;

/** Node runs preloaded modules in the thread of the loader hooks too. That thread has no port to a parent. */
export function isHooksThread(): boolean {
  // Every thread but the main one has this mark, and `node:worker_threads` is slow to load.
  if (!('disabled' in process.abort)) return false;
  const { isMainThread, parentPort } = process.getBuiltinModule('node:worker_threads');
  return !isMainThread && !parentPort;
}

export function install(run: Run, conclusion?: Pick<Session, 'json' | 'fail' | 'terms'>): void {
  loadLate(ownFile('runtime.cjs'));
  const engine = sharedEngine();
  engine.installed = true;
  const mapComments = Object.create(null) as Record<string, string | undefined>;
  const thread = createOtherThread(
    () => ({ run, entry: entryPoint(), reached: loader.reach.names() }),
    ({ filename, loaded, reached, code, compiles }) => {
      if (compiles) expectTypeScript();
      mapComments[filename] = code;
      loader.reach.add(reached);
      engine.noteLoaded(loaded);
    },
  );
  const loader: Loader = createLoader(run, {
    entry: entryPoint,
    catchUp: thread.catchUp,
    tell({ loaded, reached, compiles }) {
      if (compiles) expectTypeScript();
      thread.tell(reached);
      engine.noteLoaded(loaded);
    },
  });
  hookCommonJs(loader, hookImports(loader, thread));
  const { mode, tags, all } = settingsOf(run.options) ?? {};
  engine.configure({ ...(mode && { mode }), ...(tags === false && { tags }), ...(all && { all }) });
  engine.join({
    root: run.root,
    spool: run.spool,
    prints: run.prints,
    concludes: conclusion !== undefined,
    ...conclusion,
    ownFolder: OWN_FOLDER,
    catchUp: thread.catchUp,
    codeOf(file) {
      thread.catchUp();
      return loader.codeOf(file) ?? mapComments[file];
    },
  });
}
