/** Maps stack frames through the source maps of the files that are running. */
import type { Position } from '../contract/finding.js';
import { mapFrame, positionOf } from '../contract/frame.js';
import type { Frame } from '../contract/frame.js';
import type { Track } from '../contract/site.js';
import type { SourceMap } from '../contract/source-map.js';
import { captureFrames } from '../output/stack.js';
import type { CapturedStack } from '../state/live-finding.js';
import { builtIn, fs, path, process } from './borrowed.js';
import { parseMap, readMapOf } from './map-file.js';
import { pathOfFileUrl, projectPath, sourcePath } from './project.js';
import { projectRoot, session } from './reporting/session.js';

interface Loaded {
  map: SourceMap;
  base: string;
}

const maps = new Map<string, Loaded | undefined>();

function loadMap(file: string, address: string): Loaded | undefined {
  try {
    // Node knows the map of what really ran, if source maps are on; a loader may have compiled the file.
    // Asking by URL changes the program's `RegExp.$1`, so that is only for an address that says more than the path.
    const ask = (): unknown => builtIn('node:module').findSourceMap(/[?#]/.test(address) ? address : file)?.payload;
    const known = process.sourceMapsEnabled ? (ask() as SourceMap | undefined) : undefined;
    if (known) return { map: known, base: path.dirname(file) };
    const found = readMapOf(session.codeOf?.(file) ?? fs.readFileSync(file, 'utf8'), file);
    return found && { map: parseMap(found.json), base: found.base };
  } catch {
    return undefined;
  }
}

/** A test runner compiles files in memory, and alone has their maps. Gives nothing for a frame that it does not move, and `null` for one to leave out. */
export type PlaceFrame = (frame: Frame) => Frame | null | undefined;

let placeByRunner: PlaceFrame | undefined;

export function placeFramesWith(place: PlaceFrame): void {
  placeByRunner = place;
}

const IN_RUNNER = /[\\/]node_modules[\\/](@?(vitest|jest)|@sinonjs|jsdom|jest-[\w-]+|expect|vite|chai|tinyspy)[\\/]/;

const fileOf = ({ file }: Frame): string => (file.startsWith('file://') ? pathOfFileUrl(file) : file);

function originalPosition(frame: Frame): Position[] {
  const file = fileOf(frame);
  if (/^(node|nantrace):|[\\/]nantrace[\\/]dist[\\/]/.test(file) || (session.ownFolder && file.startsWith(session.ownFolder))) return [];
  if (placeByRunner && IN_RUNNER.test(file)) return [];
  const placed = placeByRunner?.(frame);
  if (placed === null) return [];
  if (placed) return [positionOf(placed, projectPath(projectRoot(), path.resolve(path.dirname(file), fileOf(placed))))];
  if (!path.isAbsolute(file)) return [positionOf(frame, file)];
  if (!maps.has(frame.file)) maps.set(frame.file, loadMap(file, frame.file));
  const loaded = maps.get(frame.file);
  const mapped = loaded && mapFrame(frame, loaded.map);
  const root = projectRoot();
  return [positionOf(mapped ?? frame, projectPath(root, mapped ? sourcePath(mapped.file, loaded.base, root) : file))];
}

export function captureMappedStack(track: Track, skip: number): CapturedStack {
  const generated = captureFrames(track, skip);
  let original: Position[] | undefined;
  return { frames: () => (original ??= generated().flatMap(originalPosition)) };
}
