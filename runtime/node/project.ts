import { fs, path } from './borrowed.js';

/** The nearest folder, from `start` upward, that has a package.json; else `start` itself. */
export function findProjectRoot(start: string): string {
  for (let folder = start; ; folder = path.dirname(folder)) {
    if (fs.existsSync(path.resolve(folder, 'package.json'))) return folder;
    if (folder === path.dirname(folder)) return start;
  }
}

export const projectPath = (root: string, file: string): string => path.relative(root, file).split(path.sep).join('/');

/** Where a source that a map names is on disk. `base` is the folder of the map. */
export function sourcePath(source: string, base: string, root: string): string {
  if (source.startsWith('file://')) return pathOfFileUrl(source);
  // webpack://app/./src/a.ts is relative to the project.
  const scheme = /^[a-z][\w+.-]+:\/\/[^/]*\//i.exec(source);
  return scheme ? path.resolve(root, source.slice(scheme[0].length)) : path.resolve(base, source);
}

export function pathOfFileUrl(url: string): string {
  const local = decodeURIComponent(url.replace(/^file:\/\/|[?#].*$/g, ''));
  return path.normalize(path.sep === '\\' ? local.replace(/^\/(?=[a-z]:)/i, '') : local);
}
