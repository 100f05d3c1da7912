/** Maps stack frames through the source maps of the files that are running. */
import type { Position } from '../finding.js';
import type { CapturedStack } from '../host.js';
import type { Track } from '../site.js';
import type { SourceMap } from '../source-map.js';
import { captureFrames, mapFrame, positionOf } from '../stack.js';
import type { Frame } from '../stack.js';
import { parseMap, readMapOf } from './map-file.js';
import { builtIn, fs, path } from './outside.js';
import { pathOfFileUrl, projectPath, sourcePath } from './project.js';
import { projectRoot, session } from './session.js';

interface Loaded {
  map: SourceMap;
  base: string;
}

const maps = new Map<string, Loaded | undefined>();

function loadMap(file: string, address: string): Loaded | undefined {
  try {
    // Node knows the map of what really ran, if source maps are on; a loader may have compiled the file.
    const known = builtIn('node:module').findSourceMap(address)?.payload as SourceMap | undefined;
    if (known) return { map: known, base: path.dirname(file) };
    const found = readMapOf(session.codeOf?.(file) ?? fs.readFileSync(file, 'utf8'), file);
    return found && { map: parseMap(found.json), base: found.base };
  } catch {
    return undefined;
  }
}

function originalPosition(frame: Frame): Position[] {
  const file = frame.file.startsWith('file://') ? pathOfFileUrl(frame.file) : frame.file;
  if (/^(node|nantrace):|[\\/]nantrace[\\/]dist[\\/]/.test(file) || (session.ownFolder && file.startsWith(session.ownFolder))) return [];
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
