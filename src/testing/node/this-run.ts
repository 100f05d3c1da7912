/** Lets the workers of a run agree on something when no process of nantrace's is above them. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { warn } from '../../../runtime/node/for-tools.js';

export const cacheFolderOf = (root: string): string => join(root, 'node_modules/.cache/nantrace');

/** Containers give a runner the same process id every time. Linux tells when it started. */
export function nameOfRun(runnerPid: number): string {
  try {
    return `${runnerPid}.${readFileSync(`/proc/${runnerPid}/stat`, 'utf8').split(') ').pop()!.split(' ')[19]}`;
  } catch {
    return `${runnerPid}`;
  }
}

export function warnOnceInRun(root: string, runnerPid: number, message: string): void {
  const file = join(cacheFolderOf(root), 'warned-run');
  const run = nameOfRun(runnerPid);
  try {
    mkdirSync(cacheFolderOf(root), { recursive: true });
    if (readFileSync(file, { encoding: 'utf8', flag: 'a+' }) === run) return;
    writeFileSync(file, run);
  } catch {
    // Better to say it twice than never.
  }
  warn(message);
}
