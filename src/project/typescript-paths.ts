/** What TypeScript allows in an import and Node does not: `./a` and `./a.js` for `a.ts`, folders, and `paths`. */
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type * as Tsconfig from 'get-tsconfig';
import { loadLate } from './own-files.js';

const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.json'];

function candidates(path: string): string[] {
  const retyped = /\.[cm]?jsx?$/.test(path) ? [path.replace(/js(x?)$/, 'ts$1'), path.replace(/\.js$/, '.tsx')] : [];
  return [
    ...retyped,
    path,
    path.replace(/\.js$/, '.jsx'),
    ...ENDINGS.map((ending) => path + ending),
    ...ENDINGS.map((ending) => resolve(path, `index${ending}`)),
  ];
}

function aliased(specifier: string, parent: string): string[] {
  const { getTsconfig, createPathsMatcher } = loadLate<typeof Tsconfig>('get-tsconfig');
  const tsconfig = getTsconfig(parent);
  return (tsconfig && createPathsMatcher(tsconfig)?.(specifier)) ?? [];
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file that TypeScript means by a path: `cart.ts` for `cart` and for `cart.js`. */
export const findSource = (path: string, accepts: (file: string) => boolean = () => true): string | undefined =>
  candidates(path).find((file) => accepts(file) && isFile(file));

/** For a specifier that Node could not resolve from the TypeScript file `parent`. */
export function resolveAsTypeScript(specifier: string, parent: string): string | undefined {
  const paths = /^\.\.?(\/|$)/.test(specifier) ? [resolve(dirname(parent), specifier)] : aliased(specifier, parent);
  return paths.map((path) => findSource(path)).find((file) => file !== undefined);
}
