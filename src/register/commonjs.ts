/** Traces what `require` loads, at the last moment, after any other loader has compiled it. */
import fs from 'node:fs';
import Module from 'node:module';
import { isAbsolute } from 'node:path';
import { needsCompiling } from '../project/filter.js';
import { aside, isAside } from './aside.js';
import type { Imports } from './imports.js';
import type { Loader } from './loader.js';
import { VIA_REQUIRE, formatOfUncompiled, readSource } from './modules.js';
import type { Wanted } from './prepare.js';
import { resolveAsTypeScript } from '../project/typescript-paths.js';

// As they are now, for the program may mock them.
const { readFileSync } = fs;

interface Internals {
  prototype: { id?: string; _compile(source: string, filename: string, format?: string): unknown };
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
      const from = parent?.filename;
      const found = from && needsCompiling(from) && aside(() => resolveAsTypeScript(specifier, from));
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

/** @param given What Node takes the file for. */
function wantedFormat(source: string, filename: string, given: string | undefined, isMain: boolean): Wanted['format'] {
  // Node loads a main module again with `import`, if that is what it turns out to be.
  if (isMain || given === 'typescript' || source.includes('import.meta')) return formatOfUncompiled(filename);
  return given?.startsWith('module') ? 'module' : 'commonjs';
}

export function hookCommonJs(loader: Loader, imports: Imports): void {
  const original = internals.prototype._compile;
  internals.prototype._compile = function (given, filename, format) {
    if (isAside() || typeof filename !== 'string' || !isAbsolute(filename)) return apply(original, this, [given, filename, format]);
    // Newer Node versions bring the text from the hook for `import` here themselves.
    const isImported = given.startsWith(VIA_REQUIRE);
    const source = isImported ? readSource(filename) : given;
    const compiles = needsCompiling(filename) && isAsOnDisk(source, filename);
    if (compiles) resolveTypeScriptToo();
    const wanted = compiles
      ? wantedFormat(source, filename, isImported ? 'commonjs' : format, this.id === '.')
      : format === 'module'
        ? format
        : 'commonjs';
    const prepared = loader.load(source, filename, wanted, compiles);
    const run = (): unknown => apply(original, this, [prepared?.code ?? source, filename, compiles ? prepared!.format : format]);
    return imports.whileRequiring(filename, source, run);
  };
}
