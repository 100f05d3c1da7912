/** Maps stack frames by fetching the page's own scripts and their source maps. */
import type { CapturedStack } from '../host.js';
import type { Track } from '../site.js';
import { mapAddressIn } from '../source-map.js';
import type { SourceMap } from '../source-map.js';
import { captureFrames, mapFrame, positionOf } from '../stack.js';
import type { Frame } from '../stack.js';

interface Loaded {
  map: SourceMap;
  /** What the map's sources are relative to. */
  base: string;
}

const { fetch, location, setTimeout } = globalThis as typeof globalThis & { location?: { origin: string } };
const PATIENCE_MS = 2000;
const maps = new Map<string, Promise<Loaded | undefined>>();

async function loadMap(script: string): Promise<Loaded | undefined> {
  const isOwn = (url: string): boolean => new URL(url).origin === location?.origin;
  if (!isOwn(script)) return undefined;
  const address = mapAddressIn(await (await fetch(script)).text());
  if (!address) return undefined;
  // A Content-Security-Policy may forbid fetching a data URL.
  if (address.startsWith('data:')) {
    const bytes = Uint8Array.from(atob(address.slice(address.indexOf(',') + 1)), (character) => character.charCodeAt(0));
    return { map: JSON.parse(new TextDecoder().decode(bytes)) as SourceMap, base: script };
  }
  const base = new URL(address, script).href;
  return isOwn(base) ? { map: (await (await fetch(base)).json()) as SourceMap, base } : undefined;
}

/** The path in a URL, which under a development server is the path from the project root. */
function pathOf(address: string, base?: string): string {
  try {
    const { pathname } = new URL(address, base);
    return decodeURIComponent(pathname).replace(/^(\/\.?)+\/|^\//, '');
  } catch {
    return address;
  }
}

async function mapOne(frame: Frame): Promise<Frame> {
  if (!maps.has(frame.file)) maps.set(frame.file, loadMap(frame.file).catch(() => undefined));
  const loaded = await maps.get(frame.file);
  const mapped = loaded && mapFrame(frame, loaded.map);
  return mapped ? { ...mapped, file: pathOf(mapped.file, loaded.base) } : { ...frame, file: pathOf(frame.file) };
}

export function captureMappedStack(track: Track, skip: number): CapturedStack {
  const generated = captureFrames(track, skip);
  let original: Frame[] | undefined;
  return {
    frames: () => original?.map((frame) => positionOf(frame, frame.file)) ?? generated().map((frame) => positionOf(frame, pathOf(frame.file))),
    mapped: () =>
      new Promise((resolve) => {
        setTimeout(resolve, PATIENCE_MS);
        Promise.all(generated().map(mapOne))
          .then((frames) => (original = frames))
          .then(() => resolve(), () => resolve());
      }),
  };
}
