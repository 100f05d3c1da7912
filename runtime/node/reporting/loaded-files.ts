/** Which files a run has looked at, so that its last line can tell. */
import type { Scope } from '../../contract/site.js';

export interface LoadedFile {
  /** From the project root. */
  file: string;
  scope: Scope;
  /** Why it is `excluded`: an option says so, the size budget is spent, it belongs to a tool, or tracing it failed. */
  reason?: 'include' | 'exclude' | 'no-deps' | 'budget' | 'tool' | 'failed';
}

export const loadedFiles = new Map<string, LoadedFile>();

export function noteLoaded(loaded: LoadedFile): void {
  loadedFiles.set(loaded.file, loaded);
}
