/**
 * The two transform hooks for Rollup and Vite. A script is traced early, as the user wrote it.
 * A component, or a script that does not parse yet, is traced late, through the map of its compiler.
 */
import { resolve } from 'node:path';
import { isComponent, isScript, moduleUnlessCommonJs } from './core.js';
import type { Module, Result, Tracer } from './core.js';

export interface HookContext {
  getCombinedSourcemap(): object;
}

export type Hook<Context> = (this: Context, code: string, id: string) => Result | undefined;

export interface Setup<Context> {
  tracer(): Tracer;
  /** What depends on where the module will run. Nothing leaves it untraced. */
  link(context: Context, id: string): Partial<Module> | undefined;
  /** The names of the build's plugins. */
  plugins(): string[];
}

/** These queries ask for a file's text, address or styles, or for a wrapper round it. */
const NOT_ITS_CODE = /[?&](raw|url|worker|sharedworker|commonjs-[\w-]+|type=(style|custom))(&|$)/;

/** Plugins that give meaning to the shape of an expression, or check types, must see the code as written. */
const READS_SHAPES: [plugin: RegExp, files: RegExp][] = [
  [/^solid|qwik|vue-jsx-vapor/, /x$/],
  [/^rpt2$/, /\.[cm]?tsx?$/],
];

export function createStages<Context extends HookContext>(setup: Setup<Context>): { early: Hook<Context>; late: Hook<Context> } {
  const unparsed = new Set<string>();

  const waits = (file: string): boolean =>
    isComponent(file) || READS_SHAPES.some(([plugin, files]) => files.test(file) && setup.plugins().some((name) => plugin.test(name)));

  function moduleOf(context: Context, code: string, id: string, isDue: (file: string) => boolean): Module | undefined {
    const [file] = id.split('?');
    if (NOT_ITS_CODE.test(id) || !isDue(file) || !setup.tracer().wants(file)) return undefined;
    const link = setup.link(context, id);
    return link && { code, filename: resolve(file), format: moduleUnlessCommonJs, earlierMap: () => context.getCombinedSourcemap(), ...link };
  }

  return {
    early(code, id) {
      unparsed.delete(id);
      const module = moduleOf(this, code, id, (file) => isScript(file) && !waits(file));
      const result = module && setup.tracer().attempt(module);
      if (result !== 'unparsed') return result;
      unparsed.add(id);
      return undefined;
    },
    late(code, id) {
      const module = moduleOf(this, code, id, (file) => waits(file) || unparsed.has(id));
      return module && setup.tracer().trace(module);
    },
  };
}
