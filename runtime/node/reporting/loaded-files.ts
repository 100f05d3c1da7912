/** Which files a run has looked at, so that its last line can tell. */
import { packageAt } from '../../contract/report.js';
import type { Scope } from '../../contract/site.js';
import { counted, isOwn, packagesAt, someOf } from '../../contract/text/words.js';

export interface LoadedFile {
  /** From the project root. */
  file: string;
  scope: Scope;
  /** Why it is `excluded`: an option says so, the size budget is spent, it belongs to a tool, or tracing it failed. */
  reason?: 'include' | 'exclude' | 'no-deps' | 'budget' | 'tool' | 'failed';
  /** What to say after its name if a finding lies in it. */
  warning?: string;
}

/** Packages are counted whole, so the result passes one file of each, and each of the project's once. */
export function createNewsFilter(): (loaded: LoadedFile) => boolean {
  const told = new Set<string>();
  return (loaded) => {
    const key = `${loaded.scope}:${loaded.reason}:${(!loaded.warning && packageAt(loaded)) || loaded.file}`;
    return loaded.reason !== 'tool' && !told.has(key) && Boolean(told.add(key));
  };
}

export const isTraced = ({ scope }: LoadedFile): boolean => scope !== 'excluded';

/** Such as `3 files and 12 packages`. */
export function countOf(loaded: LoadedFile[]): string {
  const files = new Set(loaded.filter(isOwn).map(({ file }) => file));
  const packages = new Set(loaded.flatMap((each) => packageAt(each) ?? []));
  return [files.size > 0 && counted(files.size, 'file'), packages.size > 0 && counted(packages.size, 'package')]
    .filter(Boolean)
    .join(' and ');
}

const namesOf = (loaded: LoadedFile[]): string => someOf(loaded.map((each) => packageAt(each) ?? each.file));

/** What was left out, each kind with its reason. */
export function leftOutOf(loaded: LoadedFile[]): string[] {
  function part(reason: LoadedFile['reason'], words: (files: LoadedFile[]) => string): string[] {
    const files = loaded.filter((each) => !isTraced(each) && each.reason === reason);
    return files.length > 0 ? [words(files)] : [];
  }
  return [
    ...part('no-deps', (files) => `${countOf(files)} (--no-deps)`),
    ...part('include', (files) => `${countOf(files)} (outside --include)`),
    ...part('exclude', (files) => `${countOf(files)} (excluded)`),
    ...part('budget', (files) => `large files of ${packagesAt(files)} (--deps ${packagesAt(files.slice(0, 1))} traces them)`),
    ...part('failed', (files) => `${files.every(isOwn) ? '' : 'files of '}${namesOf(files)} (tracing failed)`),
  ];
}
