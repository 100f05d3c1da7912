/** The source map of input that is already compiled. */
import { AnyMap } from '@jridgewell/trace-mapping';
import type { SectionedSourceMapInput } from '@jridgewell/trace-mapping';
import { readMap } from './map-sources.js';
import type { CompiledFile } from './map-sources.js';
import type { InputMap } from './originals.js';

export interface MapRequest extends CompiledFile {
  warn(this: void, message: string): void;
}

/** A map that is missing or broken gives one warning and no map. */
export function findInputMap({ warn, ...compiled }: MapRequest): InputMap | undefined {
  try {
    const found = readMap(compiled);
    if (!found) return undefined;
    const { map, resolve } = found;
    const isSound =
      map?.sections ??
      (Array.isArray(map?.sources) &&
        map.sources.every((name) => name === null || typeof name === 'string') &&
        typeof map.mappings === 'string' &&
        /^[A-Za-z0-9+/,;]*$/.test(map.mappings));
    if (!isSound) throw new Error('it has no valid "sources" and "mappings"');
    // Throws for sections that are not sound.
    if (map.sections) new AnyMap(map as SectionedSourceMapInput);
    return { map: map as SectionedSourceMapInput, resolve };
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
