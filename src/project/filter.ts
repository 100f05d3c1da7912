/** Which files are traced. */
import { dirname, isAbsolute, relative, sep } from 'node:path';
import type picomatch from 'picomatch';
import { packageAt } from '../../runtime/contract/report.js';
import type { Scope } from '../../runtime/contract/site.js';
import { listOf, namesIn } from './options.js';
import type { Options } from './options.js';
import { OWN_FOLDER, loadLate } from './own-files.js';

const slashed = (path: string): string => path.split(sep).join('/');

/** `lib`, `./lib/` and `lib\**` all mean everything in that folder, and `*.test.js` matches at any depth. */
function globMatcher(globs: string[], root: string): (path: string) => boolean {
  const patterns = globs.flatMap((glob) => {
    const pattern = (isAbsolute(glob) ? relative(root, glob) : glob).replaceAll('\\', '/').replace(/^\.\/|\/$/g, '');
    return [pattern, `${pattern}/**`, ...(pattern.includes('/') ? [] : [`**/${pattern}`])];
  });
  return loadLate<typeof picomatch>('picomatch')(patterns, { dot: true });
}

export const needsCompiling = (filename: string): boolean => /\.([cm]?ts|[jt]sx)$/.test(filename);

/** The package that a file in `node_modules` belongs to. */
export const packageOf = (path: string): string | undefined => packageAt({ file: slashed(path) });

/** A test for the package names that `deps` asks for. */
export function depsMatcher(deps: Options['deps']): (name: string) => boolean {
  const patterns = namesIn(deps).map((name) => new RegExp(`^${name.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`));
  return (name) => name !== 'nantrace' && patterns.some((pattern) => pattern.test(name));
}

/** Package managers and editors keep their own code in hidden folders, or in one of their name outside the project. */
const TOOL = /^\.(yarn\/|pnp\.)|^(\.\.\/)+(.*\/)?(\.[^./]|(corepack|npm|pnpm|yarn(-v[\d.]+)?)\/)/;

export interface FilterContext {
  /** Its folder is the user's, wherever it is. */
  script?: string;
  /** Packages that nobody named are watched, unless `deps` is `false`. */
  watchesPackages?: boolean;
}

/** Gives the scope of each absolute path. */
export function createFilter(options: Options, root: string, { script, watchesPackages }: FilterContext = {}): (file: string) => Scope {
  const [included, excluded] = [listOf(options.include), listOf(options.exclude)].map((globs) =>
    globs.length > 0 ? globMatcher(globs, root) : undefined,
  );
  const isWantedPackage = depsMatcher(options.deps);
  return (file) => {
    const path = slashed(relative(root, file));
    if (file.startsWith(OWN_FOLDER) || excluded?.(path)) return 'excluded';
    const owner = packageOf(path);
    if (owner !== undefined) {
      // `'*'` does not mean the package manager that starts the program.
      if (owner === 'nantrace' || /^\.\.\/.*\/node_modules\/(corepack|npm|pnpm|yarn)\//.test(path)) return 'excluded';
      if (isWantedPackage(owner)) return 'project';
      return watchesPackages && options.deps !== false ? 'watched' : 'excluded';
    }
    const isOwn = included ? included(path) : !TOOL.test(path) || (script !== undefined && file.startsWith(dirname(script) + sep));
    return isOwn ? 'project' : 'excluded';
  };
}
