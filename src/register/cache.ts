/**
 * Prepared files on disk. A file has one entry for each set of options, which a change overwrites.
 * An entry is JSON that holds its whole key, so one that is stale, cut short or another file's is a miss.
 * Comparing the key is quicker than loading `node:crypto` to digest it.
 */
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { writeWhole } from '../../runtime/node/for-tools.js';
import { hashOf } from '../source/hash.js';
import { scratchFolder } from './folders.js';
import type { Prepared } from './prepare.js';

// As they are now, for the program may mock them.
const { mkdirSync, readFileSync } = fs;
const { parse, stringify } = JSON;

export interface CacheKey {
  /** What names the entry: the path and the options. */
  slot: string;
  /** All else that the result depends on, as far as that is known beforehand. */
  inputs: string[];
}

export interface Cache {
  read(key: CacheKey): Prepared | undefined;
  write(key: CacheKey, prepared: Prepared): void;
}

interface Entry extends CacheKey {
  prepared: Prepared;
  /** The text of each file in `prepared.dependsOn`. */
  texts: (string | null)[];
}

function folderFor(root: string): string | undefined {
  const chosen = process.env.NANTRACE_CACHE;
  if (chosen) return chosen === 'off' ? undefined : resolve(root, chosen);
  return scratchFolder(root);
}

function textOf(file: string): string | null {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return null;
  }
}

export function openCache(root: string): Cache | undefined {
  const folder = folderFor(root);
  if (folder === undefined) return undefined;
  const fileOf = ({ slot }: CacheKey): string => join(folder, `${hashOf(slot).toString(36)}-${slot.length}.json`);

  return {
    read(key) {
      try {
        const { slot, inputs, prepared, texts } = parse(readFileSync(fileOf(key), 'utf8')) as Entry;
        const sameKey = slot === key.slot && key.inputs.every((input, index) => input === inputs[index]);
        return sameKey && prepared.dependsOn.every((file, index) => textOf(file) === texts[index]) ? prepared : undefined;
      } catch {
        return undefined;
      }
    },
    write(key, prepared) {
      try {
        mkdirSync(folder, { recursive: true });
        writeWhole(fileOf(key), stringify({ ...key, prepared, texts: prepared.dependsOn.map(textOf) } satisfies Entry));
      } catch {
        // A folder that is read-only or full only makes the next start slower.
      }
    },
  };
}
