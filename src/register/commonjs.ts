/** Traces what `require` loads, at the last moment, after any other loader has compiled it. */
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { needsCompiling } from './loader.js';
import type { Loader } from './loader.js';
import { resolveAsTypeScript } from './resolve.js';

interface Internals {
  prototype: { _compile(source: string, filename: string, format?: string): unknown };
  _resolveFilename(specifier: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
}

const internals = Module as unknown as Internals;
const { apply } = Reflect;
let resolvesTypeScript = false;

function resolveTypeScriptToo(): void {
  if (resolvesTypeScript) return;
  resolvesTypeScript = true;
  const original = internals._resolveFilename;
  internals._resolveFilename = function (specifier, parent, ...rest) {
    try {
      return original.call(this, specifier, parent, ...rest);
    } catch (error) {
      const found = parent?.filename && needsCompiling(parent.filename) && resolveAsTypeScript(specifier, parent.filename);
      if (!found) throw error;
      return original.call(this, found, parent, ...rest);
    }
  };
}

function isAsOnDisk(source: string, filename: string): boolean {
  try {
    return readFileSync(filename, 'utf8').endsWith(source);
  } catch {
    return false;
  }
}

/** @param onCode Is told of each file's source, and of the code that runs in its place. */
export function hookCommonJs(loader: Loader, onCode: (filename: string, source: string, code: string | undefined) => void): void {
  const original = internals.prototype._compile;
  internals.prototype._compile = function (source, filename, format) {
    const compiles = typeof filename === 'string' && needsCompiling(filename) && isAsOnDisk(source, filename);
    if (compiles) resolveTypeScriptToo();
    // Where Node runs TypeScript itself, it has already said what kind of module this is.
    const wanted = format?.startsWith('module') ? 'module' : format === 'typescript' ? 'detect' : 'commonjs';
    const prepared = typeof filename === 'string' ? loader.load(source, filename, wanted, compiles) : undefined;
    onCode(filename, source, prepared?.code);
    return apply(original, this, [prepared?.code ?? source, filename, compiles ? prepared!.format : format]);
  };
}
