/** Makes one report of what the processes and threads of a run leave in the spool. */
import type { Finding } from '../../runtime/contract/finding.js';
import { merge } from '../../runtime/contract/report.js';
import { fails, rank } from '../../runtime/contract/verdict.js';
import { createPrinter, printSummary, readSpool } from '../../runtime/node/for-tools.js';

export interface Gatherer {
  /** Prints the findings that have become due. */
  poll(): void;
  /** Prints the rest and the summary, and gives all the findings. */
  finish(): Finding[];
}

export function createGatherer(spool: string, root: string, showsHandled: boolean): Gatherer {
  const printNew = createPrinter(root);
  const done = new Set<string>();

  return {
    poll() {
      const due = readSpool(spool, (name) => !done.has(name)).filter((spooled) => spooled.due);
      for (const { name, finding } of due) if (finding.status === 'unhandled') done.add(name);
      printNew(rank(merge(due.map(({ finding }) => finding))));
    },
    finish() {
      const all = readSpool(spool);
      const audible = rank(merge(all.filter(({ silent, due }) => due || !silent).map(({ finding }) => finding)));
      printNew(audible.filter((finding) => showsHandled || fails(finding)));
      if (audible.length > 0) printSummary(audible, { showsAll: showsHandled ? undefined : '--all' }, root);
      return rank(merge(all.map(({ finding }) => finding)));
    },
  };
}
