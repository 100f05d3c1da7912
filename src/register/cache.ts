/**
 * Prepared files on disk. A file has one entry for each set of options, which a change overwrites.
 * An entry holds its whole key, so one that is stale, cut short or another file's is a miss. Comparing the key is
 * quicker than loading `node:crypto` to digest it. The long texts follow a line of JSON, which spares their parsing.
 */
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { writeWhole } from '../../runtime/node/for-tools.js';
import { hashOf } from '../source/hash.js';
import { scratchFolder } from './folders.js';
import type { Prepared } from './prepare.js';

// As they are now, for the program may mock them.
const { mkdirSync, readFileSync, statSync } = fs;
const { parse, stringify } = JSON;

export interface CacheKey {
  /** What names the entry: the path and the options. */
  slot: string;
  source: string;
  /** All else that the result depends on, as far as that is known beforehand. */
  rest: string;
}

export interface Cache {
  read(key: CacheKey): Prepared | undefined;
  write(key: CacheKey, prepared: Prepared): void;
}

interface Head extends Omit<CacheKey, 'source'> {
  notes: Omit<Prepared, 'code' | 'mapComment'>;
  /** Of the files in `notes.dependsOn`. */
  stamps: string[];
  /** The bytes of the source, the code and the map's comment, which follow in that order. */
  sizes: number[];
}

function folderFor(root: string): string | undefined {
  const chosen = process.env.NANTRACE_CACHE;
  if (!chosen) return scratchFolder(root);
  try {
    if (chosen === 'off') return undefined;
    mkdirSync(resolve(root, chosen), { recursive: true });
    return resolve(root, chosen);
  } catch {
    return undefined;
  }
}

/** Changes when the file does. */
export function stampOf(file: string | undefined): string {
  try {
    const stats = file === undefined ? undefined : statSync(file, { throwIfNoEntry: false });
    return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}` : '';
  } catch {
    return '';
  }
}

function preparedIn(entry: Buffer, key: CacheKey): Prepared | undefined {
  const sourceAt = entry.indexOf('\n') + 1;
  const { slot, rest, notes, stamps, sizes } = parse(entry.toString('utf8', 0, sourceAt)) as Head;
  const codeAt = sourceAt + sizes[0];
  const mapAt = codeAt + sizes[1];
  const isWhole = entry.length === mapAt + sizes[2];
  const hasKey = slot === key.slot && rest === key.rest && entry.subarray(sourceAt, codeAt).equals(Buffer.from(key.source));
  if (!isWhole || !hasKey || notes.dependsOn.some((file, index) => stampOf(file) !== stamps[index])) return undefined;
  return sizes[2] === 0 ? notes : { ...notes, code: entry.toString('utf8', codeAt, mapAt), mapComment: entry.toString('latin1', mapAt) };
}

export function openCache(root: string): Cache | undefined {
  const folder = folderFor(root);
  if (folder === undefined) return undefined;
  const fileOf = ({ slot }: CacheKey): string => join(folder, `${hashOf(slot).toString(36)}-${slot.length}`);

  return {
    read(key) {
      try {
        return preparedIn(readFileSync(fileOf(key)), key);
      } catch {
        return undefined;
      }
    },
    write(key, { code = '', mapComment = '', ...notes }) {
      const { slot, rest, source } = key;
      const sizes = [source, code, mapComment].map((text) => Buffer.byteLength(text));
      const head: Head = { slot, rest, notes, stamps: notes.dependsOn.map(stampOf), sizes };
      try {
        writeWhole(fileOf(key), `${stringify(head)}\n${source}${code}${mapComment}`);
      } catch {
        // A folder that is read-only or full only makes the next start slower.
      }
    },
  };
}
