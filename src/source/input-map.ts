/** The source map of input that is already compiled. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { AnyMap } from '@jridgewell/trace-mapping';
import type { SectionedSourceMapInput } from '@jridgewell/trace-mapping';
import { parseMap, readMapOf, sourcePath } from '../../runtime/node/for-tools.js';
import type { InputMap } from './originals.js';

export interface MapRequest {
  code: string;
  filename: string;
  root: string;
  /** A map that came with the code. Without one, the code's own comment is followed. */
  given?: object | string | null;
  warn(this: void, message: string): void;
}

/** The names in a map are URLs, which some compilers escape and some do not. */
function onDisk(file: string): string {
  try {
    return file.includes('%') && !existsSync(file) && existsSync(decodeURIComponent(file)) ? decodeURIComponent(file) : file;
  } catch {
    return file;
  }
}

/** A map that is missing or broken gives one warning and no map. */
export function findInputMap({ code, filename, root, given, warn }: MapRequest): InputMap | undefined {
  try {
    const found = given ? undefined : readMapOf(code, filename);
    const source = given ?? found?.json;
    if (source === undefined) return undefined;
    const map = typeof source === 'string' ? parseMap(source) : (source as ReturnType<typeof parseMap>);
    const isSound =
      map?.sections ??
      (Array.isArray(map?.sources) &&
        map.sources.every((name) => name === null || typeof name === 'string') &&
        typeof map.mappings === 'string' &&
        /^[A-Za-z0-9+/,;]*$/.test(map.mappings));
    if (!isSound) throw new Error('it has no valid "sources" and "mappings"');
    // Throws for sections that are not sound.
    if (map.sections) new AnyMap(map as SectionedSourceMapInput);
    const base = found?.base ?? dirname(filename);
    return { map: map as SectionedSourceMapInput, resolve: (name) => onDisk(sourcePath(name.replace(/\?.*/, ''), base, root)) };
  } catch (error) {
    const { code: errno, message } = error as NodeJS.ErrnoException;
    warn(`its source map is ${errno === 'ENOENT' ? 'missing' : `broken (${message})`}, so positions are those of the compiled file`);
    return undefined;
  }
}

/** The original files whose text the map does not hold. */
export function sourcesOnDisk({ map, resolve }: InputMap): string[] {
  const { resolvedSources, sourcesContent } = new AnyMap(map);
  return resolvedSources.filter((_, index) => sourcesContent?.[index] == null).map(resolve);
}
