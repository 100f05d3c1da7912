import { mapAddressIn } from '../contract/source-map.js';
import type { SourceMap } from '../contract/source-map.js';
import { bytesOf, fs, path } from './borrowed.js';
import { pathOfFileUrl } from './project.js';

export interface FoundMap {
  json: string;
  /** The folder that the map's sources are relative to. */
  base: string;
}

/** The address is a URL, which may have a query and escapes, but some compilers write a plain file name. */
function fileAt(address: string, folder: string): string {
  const asSpelt = path.resolve(folder, address);
  return fs.existsSync(asSpelt) ? asSpelt : path.resolve(folder, decodeURIComponent(address.replace(/[?#].*/, '')));
}

/** The source map that `code` points to, if it points to one. Throws when that cannot be read. */
export function readMapOf(code: string, file: string): FoundMap | undefined {
  const address = mapAddressIn(code);
  if (!address || /^https?:/.test(address)) return undefined;
  if (address.startsWith('data:')) {
    const comma = address.indexOf(',');
    const data = address.slice(comma + 1);
    const json = address.slice(0, comma).endsWith(';base64') ? bytesOf(data, 'base64').toString() : decodeURIComponent(data);
    return { json, base: path.dirname(file) };
  }
  const mapFile = address.startsWith('file:') ? pathOfFileUrl(address) : fileAt(address, path.dirname(file));
  return { json: fs.readFileSync(mapFile, 'utf8'), base: path.dirname(mapFile) };
}

export const parseMap = (json: string): SourceMap => JSON.parse(json.replace(/^\uFEFF|^\)\]\}'.*/, '')) as SourceMap;
