/** Brings the findings of each test file, from whatever worker, into the JSON report. */
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Finding } from '../../runtime/contract/finding.js';
import { merge } from '../../runtime/contract/report.js';
import { rank } from '../../runtime/contract/verdict.js';
import { readSpool, reportText, spoolQuietly, writeWhole } from '../../runtime/node/for-tools.js';

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16);

/** Containers give a runner the same process id every time. Linux tells when it started. */
function nameOfRun(pid: number): string {
  try {
    return `${pid}.${readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').pop()!.split(' ')[19]}`;
  } catch {
    return `${pid}`;
  }
}

export interface Contribution {
  json: string;
  root: string;
  /** The runner's main process. */
  runnerPid: number;
  /** Tells the test files of a run apart. One that runs again, in watch mode, replaces what it left before. */
  key: string;
  findings: Finding[];
}

/** No worker knows that it is the last, so each writes the whole report from a spool that they share. */
export function contribute({ json, root, runnerPid, key, findings }: Contribution): void {
  const spool = join(root, 'node_modules/.cache/nantrace/reports', digest(json));
  const run = `${nameOfRun(runnerPid)}-`;
  const own = `${run}${digest(key)}-`;
  mkdirSync(spool, { recursive: true });
  for (const name of readdirSync(spool)) if (!name.startsWith(run) || name.startsWith(own)) rmSync(join(spool, name), { force: true });
  spoolQuietly(spool, findings, own);

  const listing = (): string =>
    readdirSync(spool)
      .filter((name) => name.endsWith('.json'))
      .sort()
      .join();
  mkdirSync(dirname(json), { recursive: true });
  // If another worker adds to the spool meanwhile, its fuller report may be the one that this overwrites.
  for (let written: string | undefined, listed = listing(); listed !== written; written = listed, listed = listing()) {
    writeWhole(json, reportText(rank(merge(readSpool(spool).map(({ finding }) => finding)))));
  }
}
