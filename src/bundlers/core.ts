/** What the four bundler plugins share: which modules are traced, and the tracing of one. */
import { readFileSync } from 'node:fs';
import { isAbsolute, resolve, sep } from 'node:path';
import { projectPath, warn } from '../files.js';
import { createFilter } from '../filter.js';
import { settingsOf } from '../options.js';
import type { Options } from '../options.js';
import { ownFile } from '../own-files.js';
import type { Bindings } from '../plugin/bindings.js';
import type { Format } from '../plugin/link.js';
import { composeMaps, transform } from '../transform/index.js';
import type { SourceMap, TransformRequest } from '../transform/index.js';

/** By absolute path, which resolves from any file under any layout of node_modules. */
export const specifierOf = (name: string): string => ownFile(name).split(sep).join('/');

export const BROWSER_RUNTIME = specifierOf('browser.mjs');
export const ANYWHERE_RUNTIME = specifierOf('anywhere.mjs');

export const isScript = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file);
export const isComponent = (file: string): boolean => /\.(vue|svelte)$|\.svelte\.[jt]s$/.test(file);

export interface Module extends Pick<TransformRequest, 'code' | 'filename' | 'format' | 'runtime' | 'branchless'> {
  /** The map of the steps that have changed the code since it was read. The bundler joins it with the result's map. */
  earlierMap?(): object | undefined;
}

export interface Result {
  code: string;
  map: SourceMap;
}

export interface Tracer {
  wants(file: string): boolean;
  /** Gives nothing for a module that stays as it is. */
  trace(module: Module): Result | undefined;
  /** The same, but code that does not parse gives `unparsed` and no warning, for a later step may yet make JavaScript of it. */
  attempt(module: Module): Result | 'unparsed' | undefined;
}

/** For bundlers that take a file for an ES module unless it shows otherwise, and may have no `require`. */
export function moduleUnlessCommonJs({ globals }: Bindings): Format {
  return ['require', 'module', 'exports'].some((name) => globals.has(name)) ? 'script' : 'module';
}

function isAsOnDisk({ code, filename }: Module): boolean {
  try {
    return readFileSync(filename, 'utf8') === code;
  } catch {
    return false;
  }
}

export function createTracer(options: Options, root: string): Tracer {
  const filter = createFilter(options, root);
  const settings = settingsOf(options);
  const warned = new Set<string>();

  function tell(filename: string, message: string): void {
    const text = `${projectPath(root, filename)}: ${message}`;
    if (!warned.has(text)) warn(text);
    warned.add(text);
  }

  function run(module: Module): Result | SyntaxError | undefined {
    const { filename } = module;
    const inputMap = module.earlierMap && !isAsOnDisk(module) ? module.earlierMap() : undefined;
    try {
      const traced = transform({ ...module, root, settings, inputMap, warn: (message) => tell(filename, message) });
      return traced && { code: traced.code, map: inputMap ? traced.map : composeMaps([traced.map], traced.inputMap) };
    } catch (error) {
      if (error instanceof SyntaxError) return error;
      if (!(error instanceof RangeError)) throw error;
      tell(filename, `not traced, because ${error.message.includes('call stack') ? 'its syntax is nested too deeply' : error.message}`);
      return undefined;
    }
  }

  return {
    wants: (file) => isAbsolute(file) && filter(resolve(file)),
    trace(module) {
      const result = run(module);
      if (!(result instanceof SyntaxError)) return result;
      tell(module.filename, `not traced, because Babel cannot parse it: ${result.message}`);
      return undefined;
    },
    attempt(module) {
      const result = run(module);
      return result instanceof SyntaxError ? 'unparsed' : result;
    },
  };
}
