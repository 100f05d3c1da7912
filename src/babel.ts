/** `nantrace/babel`: the plugin for Babel 7 and 8. */
import { resolve } from 'node:path';
import type { ConfigAPI, NodePath, PluginObj, PluginPass, types } from '@babel/core';
import type * as t from '@babel/types';
import { projectPath, warn } from './files.js';
import { createFilter } from './filter.js';
import { findInputMap } from './input-map.js';
import { checkOptions, settingsOf } from './options.js';
import type { Options } from './options.js';
import { packageType } from './package-type.js';
import type { Bindings } from './plugin/bindings.js';
import { instrument } from './plugin/instrument.js';
import type { Format } from './plugin/link.js';

export type { Options };

/** Babel takes every file for a module unless told otherwise, and an `import` would break one that is not. */
function formatOf(program: t.Program, filename: string, { globals }: Bindings, isBundled: boolean): Format {
  if (/\.m[jt]s$/.test(filename)) return 'module';
  if (/\.c[jt]s$/.test(filename)) return 'commonjs';
  // A file that asks whether `module` exists may run as a script too.
  if (['require', 'module', 'exports', '__dirname'].some((name) => globals.has(name))) return globals.has('define') || globals.has('window') || globals.has('self') ? 'script' : 'commonjs';
  return program.sourceType === 'module' && (isBundled || packageType(filename) === 'module') ? 'module' : 'script';
}

export default function nantrace(api: ConfigAPI & { types: typeof types }, given?: Options): PluginObj {
  const options = checkOptions(given);
  if (!(options.enabled ?? !api.env('production'))) return { name: 'nantrace', visitor: {} };
  const isBundled = api.caller((caller) => Boolean(caller?.supportsStaticESM));
  const filters = new Map<string, ReturnType<typeof createFilter>>();
  const starters = new WeakSet<t.Node>();

  const rootOf = ({ file, cwd }: PluginPass): string => resolve(cwd, file.opts.root ?? '.');
  const filenameOf = (pass: PluginPass): string => resolve(pass.cwd, pass.filename ?? 'unknown.js');

  function trace(program: NodePath<t.Program>, pass: PluginPass): void {
    const { code, opts, inputMap } = pass.file as PluginPass['file'] & { inputMap?: { sourcemap: object } };
    const root = rootOf(pass);
    const filename = filenameOf(pass);
    const tell = (message: string): void => warn(`${projectPath(root, filename)}: ${message}`);
    try {
      const given = typeof opts.inputSourceMap === 'object' ? inputMap?.sourcemap : undefined;
      const additions = instrument(program.node, {
        source: code,
        filename,
        root,
        keys: (api.types as unknown as typeof t).VISITOR_KEYS,
        format: (bindings) => formatOf(program.node, filename, bindings, isBundled),
        runtime: 'nantrace',
        inputMap: findInputMap({ code, filename, root, given, warn: tell }),
        settings: settingsOf(options),
        warn: tell,
      });
      if (!additions) return;
      program.unshiftContainer('body', additions.first);
      for (const added of program.pushContainer('body', additions.last)) program.scope.registerDeclaration(added);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      tell(`not traced, because ${error.message}`);
    }
  }

  return {
    name: 'nantrace',
    visitor: {
      // Coverage plugins count in their own `Program` visitors and must see the code as written, while
      // presets rewrite the statements. An empty statement put first is visited between the two.
      Program(program, pass) {
        const root = rootOf(pass);
        if (!filters.has(root)) filters.set(root, createFilter(options, root));
        if (!filters.get(root)!(filenameOf(pass)) || !pass.file.code) return;
        const starter: t.EmptyStatement = { type: 'EmptyStatement' };
        starters.add(starter);
        program.node.body.unshift(starter);
      },
      EmptyStatement(path, pass) {
        if (!starters.delete(path.node)) return;
        const program = path.parentPath as NodePath<t.Program>;
        path.remove();
        trace(program, pass);
      },
    },
  };
}
