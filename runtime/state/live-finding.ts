/** What the runtime keeps of a finding while the program runs, and where it keeps it. */
import type { Cause, Finding, Position, Step } from '../contract/finding.js';
import type { Term } from '../contract/site.js';
import type { Tally } from '../contract/verdict.js';
import type { LoadedSite } from './loaded-site.js';

/** Mapping frames to the original source takes file reads or fetches, so it waits until they are wanted. */
export interface CapturedStack {
  /** The best positions known now. */
  frames(): Position[];
  /** Where maps load asynchronously: settles when `frames` has its final answer. */
  mapped?(): Promise<void>;
}

export interface Details {
  message: string;
  operands: Finding['operands'];
  hints: string[];
}

export interface LiveFinding extends Details, Tally {
  id: number;
  /** Absent when the births are no findings: they are ignored, or are NaNs that are only written. */
  ledger: Ledger | undefined;
  site: LoadedSite;
  term: Term;
  cause: Cause;
  stack: CapturedStack | undefined;
  count: number;
  announced: boolean;
  /** It has changed in this task, and its end will see to that. */
  touched: boolean;
  trail: Step[];
  omittedSteps: number;
  /** What is on the trail, or was dropped from it. */
  visited: Set<object>;
  /** Only for a NaN that is only written: the finding that its latest use turned into. */
  became?: { from: number; finding: LiveFinding; serial: number };
}

/** The findings of the whole program, of one test, or of one `capture`. */
export interface Ledger {
  /** `report`: on the console and in `getFindings`. `collect`: for its owner alone. `ignore`: for nobody. */
  purpose: 'report' | 'collect' | 'ignore';
  findings: Map<string, LiveFinding>;
  /** Once closed, births go to the ledger that it was opened in. */
  closed?: boolean;
  parent?: Ledger;
  /** `throw` and `break` act on its births, as they do on those of the root. */
  stops?: boolean;
}
