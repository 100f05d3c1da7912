/** The development server's side: serves the browser's scripts, prints findings, and tells what a hot update replaces. */
import { readFile } from 'node:fs/promises';
import { resolve, sep } from 'node:path';
import type { EnvironmentModuleNode, Plugin, ResolvedConfig } from 'vite';
import { projectPath } from '../../../runtime/node/for-tools.js';
import { ownFile } from '../../project/own-files.js';
import { originalsOf } from '../core.js';
import { NOT_ITS_CODE } from '../stages.js';
import { FINDING_EVENT, REPLACED_EVENT, RUNTIME_URL, URL_PREFIX } from './protocol.js';
import type { ServerFacts } from './protocol.js';
import { engineHere } from './ssr-frames.js';
import { createTerminal } from './terminal.js';
import type { Terminal } from './terminal.js';

const SCRIPTS = ['runtime.js', 'worker.js', 'page.js', 'overlay.js'].map((name) => URL_PREFIX + name);

/** The changed modules, and their importers up to those that accept the update. */
function replacedBy(changed: EnvironmentModuleNode[]): EnvironmentModuleNode[] {
  const replaced = new Set(changed.filter(({ id }) => !/[?&]type=style\b/.test(id ?? '')));
  for (const module of replaced) {
    if (module.isSelfAccepting) continue;
    for (const importer of module.importers) if (!importer.acceptedHmrDeps.has(module)) replaced.add(importer);
  }
  return [...replaced].filter(({ id }) => !NOT_ITS_CODE.test(id ?? ''));
}

/** `rootOf` gives nothing where this is no development server. */
export function devServer(overlay: boolean, rootOf: (config: ResolvedConfig) => string | undefined): Plugin {
  let facts: ServerFacts | undefined;
  let terminal: Terminal;

  return {
    name: 'nantrace:server',
    configResolved(config) {
      const root = rootOf(config)?.split(sep).join('/');
      facts = root === undefined ? undefined : { root, base: config.base, overlay };
      terminal = createTerminal((text) => config.logger.warn(text));
    },
    configureServer({ ws }) {
      if (facts) ws.on(FINDING_EVENT, terminal.receive);
    },
    resolveId: { order: 'pre', handler: (id) => (facts && SCRIPTS.includes(id) ? id : undefined) },
    async load(id) {
      if (!facts || !SCRIPTS.includes(id)) return undefined;
      const script = await readFile(ownFile(`dev/${id.slice(URL_PREFIX.length)}`), 'utf8');
      // In a classic worker a declaration would be a global.
      return script.replace(/\bSERVER\b/g, () => `(${JSON.stringify(facts)})`);
    },
    // For a page whose only traced code is in a worker or a pre-bundled dependency.
    transformIndexHtml: () => facts && [{ tag: 'script', attrs: { type: 'module', src: facts.base + RUNTIME_URL.slice(1) } }],
    hotUpdate: {
      order: 'post',
      handler({ modules }) {
        if (!facts) return;
        const { root } = facts;
        const files = replacedBy(modules)
          .flatMap(({ file }) => (file ? [file, ...originalsOf(resolve(file))] : []))
          .map((file) => projectPath(root, file));
        terminal.edited();
        if (files.length === 0) return;
        if (this.environment.config.consumer === 'client') this.environment.hot.send(REPLACED_EVENT, files);
        else engineHere()?.forget(files);
      },
    },
  };
}
