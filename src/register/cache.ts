/**
 * Prepared files on disk. A file has one entry for each set of options, which a change overwrites.
 * An entry is a line with a digest of its key and its own content, then that content; so one that is
 * stale, cut short or damaged is a miss.
 */
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Prepared } from './prepare.js';

export interface CacheKey {
  /** What names the entry: the path and the options. */
  slot: string;
  /** All else that the result depends on. */
  inputs: string[];
}

export interface Cache {
  read(key: CacheKey): Prepared | undefined;
  write(key: CacheKey, prepared: Prepared): void;
}

const DIGEST_LENGTH = 64;

function digest(parts: (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex');
}

/** The entries are run as code, so a folder in the shared temporary directory must be this user's alone. */
function privateFolder(): string | undefined {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `nantrace-cache-${user ?? 'user'}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stats = lstatSync(folder);
    return stats.isDirectory() && (user === undefined || (stats.uid === user && (stats.mode & 0o077) === 0)) ? folder : undefined;
  } catch {
    return undefined;
  }
}

function folderFor(root: string): string | undefined {
  const chosen = process.env.NANTRACE_CACHE;
  if (chosen) return chosen === 'off' ? undefined : chosen;
  return existsSync(join(root, 'node_modules')) ? join(root, 'node_modules/.cache/nantrace') : privateFolder();
}

export function openCache(root: string): Cache | undefined {
  const folder = folderFor(root);
  if (folder === undefined) return undefined;
  const fileOf = ({ slot }: CacheKey): string => join(folder, digest([slot]).slice(0, 32));

  return {
    read(key) {
      try {
        const entry = readFileSync(fileOf(key));
        const content = entry.subarray(DIGEST_LENGTH + 1);
        if (entry.toString('latin1', 0, DIGEST_LENGTH) !== digest([key.slot, ...key.inputs, content])) return undefined;
        const split = content.indexOf('\n');
        return { ...(JSON.parse(content.toString('utf8', 0, split)) as Prepared), code: content.toString('utf8', split + 1) || undefined };
      } catch {
        return undefined;
      }
    },
    write(key, { code = '', ...facts }) {
      const content = `${JSON.stringify(facts)}\n${code}`;
      const partial = `${fileOf(key)}.${process.pid}.${process.hrtime.bigint()}`;
      try {
        mkdirSync(folder, { recursive: true });
        writeFileSync(partial, `${digest([key.slot, ...key.inputs, content])}\n${content}`);
        renameSync(partial, fileOf(key));
      } catch {
        // A folder that is read-only or full only makes the next start slower.
        if (existsSync(partial)) rmSync(partial, { force: true });
      }
    },
  };
}
