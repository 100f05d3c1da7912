import fs from 'node:fs';
import { dirname, join } from 'node:path';

// As they are now, for the program may mock them.
const { existsSync, readFileSync } = fs;

/** The nearest file of this name, from the folder of `file` upward. */
export function nearest(name: string, file: string): string | undefined {
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
    if (folder === dirname(folder)) return undefined;
  }
}

/** The `type` in the package.json that governs a file. */
export function packageType(file: string): string | undefined {
  try {
    return (JSON.parse(readFileSync(nearest('package.json', file)!, 'utf8').replace(/^\uFEFF/, '')) as { type?: string }).type;
  } catch {
    return undefined;
  }
}
