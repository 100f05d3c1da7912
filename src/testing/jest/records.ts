/** Jest has no channel from a test file to a reporter, so the reporter opens a folder, and names it in the environment. */
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeWhole } from '../../../runtime/node/for-tools.js';
import type { FileResult } from '../node/summary.js';

const VARIABLE = 'NANTRACE_JEST_RECORDS';

/** Call it before the workers start. The result gives the records, and removes the folder. */
export function openRecords(): () => FileResult[] {
  const folder = mkdtempSync(join(tmpdir(), 'nantrace-run-'));
  process.env[VARIABLE] = JSON.stringify({ runnerPid: process.pid, folder });
  return () => {
    delete process.env[VARIABLE];
    const names = readdirSync(folder).filter((name) => name.endsWith('.json'));
    const results = names.map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')) as FileResult);
    rmSync(folder, { recursive: true, force: true });
    return results;
  };
}

/** Gives nothing when this run has no reporter. A Jest that one of its tests has started inherits the variable. */
export function recordWriter(env: NodeJS.ProcessEnv, runnerPid: number): ((result: FileResult) => void) | undefined {
  const opened = JSON.parse(env[VARIABLE] || '{}') as { runnerPid?: number; folder: string };
  if (opened.runnerPid !== runnerPid) return undefined;
  const file = join(opened.folder, `${randomUUID()}.json`);
  return (result) => writeWhole(file, JSON.stringify(result));
}
