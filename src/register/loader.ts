/** Gives the code to run for a file: from the cache if it can, and else by preparing it. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { projectPath, readMapOf, warn } from '../../runtime/node/for-tools.js';
import { createFilter } from '../project/filter.js';
import { settingsOf } from '../project/options.js';
import { loadLate, ownFile } from '../project/own-files.js';
import { openCache } from './cache.js';
import type { Cache } from './cache.js';
import type { prepare, Prepared, Wanted } from './prepare.js';
import { withProgress } from './progress.js';
import type { Run } from '../project/run.js';

// As they are now, for the program may mock them.
const { existsSync, readFileSync } = fs;

/** A digest of nantrace's own source, put here by the build. */
declare const BUILD_ID: string;

export interface Loader {
  /** True while nantrace loads modules for itself. */
  isBusy(): boolean;
  traces(filename: string): boolean;
  /** The code that `load` last gave for a file. */
  codeOf(filename: string): string | undefined;
  /** Absent when the file is left alone. */
  load(source: string, filename: string, format: Wanted['format'], compiles: boolean): Prepared | undefined;
}

function textOr(read: () => string | undefined): string {
  try {
    return read() ?? '';
  } catch (error) {
    return (error as Error).message;
  }
}

const require = createRequire(import.meta.url);

/** Without `require.resolve`, which is slow to start. */
function versionOf(name: string): string {
  const manifest = require.resolve
    .paths(name)
    ?.map((folder) => join(folder, name, 'package.json'))
    .find(existsSync);
  return textOr(() => /"version":[^,]*/.exec(readFileSync(manifest ?? require.resolve(`${name}/package.json`), 'utf8'))?.[0]);
}

export function createLoader({ options, root, script }: Run): Loader {
  const scopeOf = createFilter(options, root, { script });
  const isTraced = (file: string): boolean => scopeOf(file) !== 'excluded';
  // The other options reach the runtime directly, so changing them keeps the cache.
  const settings = settingsOf({ infinity: options.infinity, break: options.break });
  const warned = new Set<string>();
  // No Map, because the runtime asks at a birth, when the program may be spying on built-ins.
  const codes = Object.create(null) as Record<string, string | undefined>;
  let cache: Cache | undefined;
  let versions: string | undefined;
  let preparer: typeof prepare | undefined;
  let preparing = false;

  /** What nantrace loads for itself is neither traced nor left for the program to find. */
  function prepareAside(wanted: Wanted): Prepared {
    const before = new Set(Object.keys(require.cache));
    // Babel trips over what a program adds to every object.
    const added = Object.entries(Object.getOwnPropertyDescriptors(Object.prototype)).filter(([, { enumerable }]) => enumerable);
    for (const [name] of added) Reflect.deleteProperty(Object.prototype, name);
    preparing = true;
    try {
      preparer ??= loadLate<{ prepare: typeof prepare }>(ownFile('prepare.cjs')).prepare;
      return withProgress(projectPath(root, wanted.filename), wanted.source.length, () => preparer!(wanted));
    } finally {
      preparing = false;
      for (const [name, descriptor] of added) Reflect.defineProperty(Object.prototype, name, descriptor);
      for (const file of Object.keys(require.cache)) if (!before.has(file) && isTraced(file)) delete require.cache[file];
    }
  }

  return {
    isBusy: () => preparing,
    traces: isTraced,
    codeOf: (filename) => codes[filename],
    load(source, filename, format, compiles) {
      const traces = !preparing && isTraced(filename);
      // Node hands some files from `import` on to `require`, as they were given to it.
      if ((!traces && !compiles) || source === codes[filename]) return undefined;
      if (versions === undefined) [versions, cache] = [BUILD_ID + versionOf('@babel/parser') + versionOf('@babel/core'), openCache(root)];
      const key = {
        slot: [filename, root, format, traces, compiles, options.infinity, options.break, process.version].join('\n'),
        inputs: [versions, source, textOr(() => readMapOf(source, filename)?.json)],
      };

      let prepared = cache?.read(key);
      if (!prepared) {
        prepared = prepareAside({ source, filename, root, traces, compiles, format, settings });
        if (!prepared.isFluke) cache?.write(key, prepared);
      }
      if (!warned.has(filename)) for (const warning of prepared.warnings) warn(`${projectPath(root, filename)}: ${warning}`);
      warned.add(filename);
      codes[filename] = prepared.code;
      return prepared;
    },
  };
}
