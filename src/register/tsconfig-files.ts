import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

function extendedBy(config: string): string[] {
  const names = [...readFileSync(config, 'utf8').matchAll(/"extends"\s*:\s*("[^"]*"|\[[^\]]*\])/g)].flatMap(
    (found) => found[1].match(/"[^"]*"/g) ?? [],
  );
  return names.flatMap((quoted) => {
    const name = quoted.slice(1, -1);
    for (const specifier of [name, `${name}/tsconfig.json`]) {
      try {
        const file = createRequire(config).resolve(specifier);
        if (file.endsWith('.json')) return [file];
      } catch {
        // Compiling reports a base that is missing.
      }
    }
    return [];
  });
}

/** The files that decide how `file` is compiled: each place where a tsconfig.json is looked for, and what that extends. */
export function tsconfigFiles(file: string): string[] {
  const files = new Set<string>();
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    files.add(join(folder, 'tsconfig.json'));
    if (existsSync(join(folder, 'tsconfig.json')) || folder === dirname(folder)) break;
  }
  for (const config of files) if (existsSync(config)) for (const base of extendedBy(config)) files.add(base);
  return [...files];
}
