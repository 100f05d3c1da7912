/** Makes one report of what the processes and threads of a run leave in the spool. */
import type { Finding } from '../../runtime/contract/finding.js';
import { keyOf, merge } from '../../runtime/contract/report.js';
import { rank } from '../../runtime/contract/verdict.js';
import { printFinding, printSummary, readSpool } from '../../runtime/node/for-tools.js';

export interface Gatherer {
  /** Prints the findings that have become due. */
  poll(): void;
  /** Prints the rest and the summary, and gives all the findings. */
  finish(): Finding[];
}

export function createGatherer(spool: string, root: string, showsHandled: boolean): Gatherer {
  const printed = new Set<string>();
  const done = new Set<string>();

  function printNew(findings: Finding[]): void {
    for (const finding of findings) {
      const key = `${finding.status}:${keyOf(finding.origin, finding.cause)}`;
      if (!printed.has(key)) printFinding(finding, root);
      printed.add(key);
    }
  }

  return {
    poll() {
      const due = readSpool(spool, (name) => !done.has(name)).filter((spooled) => spooled.due);
      for (const { name, finding } of due) if (finding.status === 'unhandled') done.add(name);
      printNew(rank(merge(due.map(({ finding }) => finding))));
    },
    finish() {
      const all = readSpool(spool);
      const audible = rank(merge(all.filter(({ silent, due }) => due || !silent).map(({ finding }) => finding)));
      printNew(audible.filter(({ status }) => showsHandled || status === 'unhandled'));
      printSummary(audible, showsHandled, root);
      return rank(merge(all.map(({ finding }) => finding)));
    },
  };
}
