/**
 * Prepared files on disk. A file has one entry for each set of options, which a change overwrites.
 * An entry is JSON that holds its whole key, so one that is stale, cut short or another file's is a miss.
 * Comparing the key is quicker than loading `node:crypto` to digest it.
 */
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { writeWhole } from '../../runtime/node/for-tools.js';
import { hashOf } from '../source/hash.js';
import type { Prepared } from './prepare.js';

// As they are now, for the program may mock them.
const { accessSync, constants, existsSync, lstatSync, mkdirSync, readFileSync } = fs;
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

/** The entries are run as code, so a folder in the shared temporary directory must be this user's alone. */
function privateFolder(): string | undefined {
  const user = process.getuid?.();
  const folder = join(process.getBuiltinModule('node:os').tmpdir(), `nantrace-cache-${user ?? 'user'}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stats = lstatSync(folder);
    return stats.isDirectory() && (user === undefined || (stats.uid === user && (stats.mode & 0o077) === 0)) ? folder : undefined;
  } catch {
    return undefined;
  }
}

function projectFolder(root: string): string | undefined {
  if (!existsSync(join(root, 'node_modules'))) return undefined;
  const folder = join(root, 'node_modules/.cache/nantrace');
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return undefined;
  }
}

function folderFor(root: string): string | undefined {
  const chosen = process.env.NANTRACE_CACHE;
  if (chosen) return chosen === 'off' ? undefined : resolve(root, chosen);
  return projectFolder(root) ?? privateFolder();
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
