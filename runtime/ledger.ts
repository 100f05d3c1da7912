/** Where births are recorded. An entry is the live form of a finding. */
import type { Cause, Finding, Step } from './finding.js';
import { host } from './host.js';
import type { CapturedStack } from './host.js';
import { excerptAt, locate } from './place.js';
import type { Place } from './place.js';
import type { Term } from './site.js';

/** Findings in one ledger. Births at further origins are dropped, with one warning. */
const MAX_FINDINGS = 1000;
/** Entries that a tag can still name. The oldest outside the root ledger are forgotten first. */
const MAX_REMEMBERED = 20_000;

export interface Details {
  message: string;
  operands: Finding['operands'];
  hints: string[];
}

export interface Entry extends Details {
  id: number;
  /** Absent when the births are no findings: they are ignored, or are written NaNs at rest. */
  ledger: Ledger | undefined;
  place: Place;
  term: Term;
  cause: Cause;
  stack: CapturedStack | undefined;
  count: number;
  /** Births that have been neither checked nor let out yet. */
  unchecked: number;
  /** Some birth leaked, or spread out of its function, before any check. */
  escaped: boolean;
  /** A written NaN that is ignored, and so never becomes a finding. */
  expected: boolean;
  announced: boolean;
  /** It has changed in this task, and its end will see to that. */
  touched: boolean;
  trail: Step[];
  omittedSteps: number;
  /** What is on the trail, or was dropped from it. */
  visited: Set<object>;
  /** Only for a written NaN at rest: the finding that its latest use turned into. */
  woken?: { from: number; entry: Entry; serial: number };
}

/** The findings of the whole program, of one test, or of one `capture`. */
export interface Ledger {
  /** `report`: on the console and in `getFindings`. `collect`: for its owner alone. `ignore`: for nobody. */
  purpose: 'report' | 'collect' | 'ignore';
  entries: Map<string, Entry>;
  /** Once closed, births go to the ledger that it was opened in. */
  closed?: boolean;
  parent?: Ledger;
  /** `throw` and `break` act on its births, as they do on those of the root. */
  stops?: boolean;
}

export const root: Ledger = { purpose: 'report', entries: new Map() };

const byId = new Map<number, Entry>();
let lastId = 0;
let warnedOfOverflow = false;

export const entryWithId = (id: number): Entry | undefined => byId.get(id);
export const wasIssued = (id: number): boolean => id <= lastId;
export const anyEntries = (): boolean => byId.size > 0;
export const isRemembered = (entry: Entry): boolean => byId.has(entry.id);

export function currentLedger(): Ledger {
  let ledger = host.currentLedger();
  while (ledger?.closed) ledger = ledger.parent;
  return ledger ?? root;
}

export function createEntry(place: Place, term: Term, cause: Cause, details: Details): Entry {
  const entry: Entry = {
    id: ++lastId,
    ledger: undefined,
    place,
    term,
    cause,
    ...details,
    stack: undefined,
    count: 0,
    unchecked: 0,
    escaped: false,
    expected: false,
    announced: false,
    touched: false,
    trail: [],
    omittedSteps: 0,
    visited: new Set(),
    woken: undefined,
  };
  if (byId.size >= MAX_REMEMBERED) forgetOldest();
  byId.set(entry.id, entry);
  return entry;
}

function forgetOldest(): void {
  for (const [id, entry] of byId) {
    if (byId.size < MAX_REMEMBERED / 2) return;
    if (entry.ledger !== root) byId.delete(id);
  }
}

export function hasRoom(ledger: Ledger): boolean {
  if (ledger.entries.size < MAX_FINDINGS) return true;
  if (!warnedOfOverflow) host.warn(`more than ${MAX_FINDINGS} NaN origins; further ones are not reported`);
  warnedOfOverflow = true;
  return false;
}

/** Forgets the entries of the root ledger that `which` picks. Their NaNs stay silent from then on. */
export function forget(which: (entry: Entry) => boolean): void {
  for (const [key, entry] of root.entries) {
    if (!which(entry)) continue;
    root.entries.delete(key);
    byId.delete(entry.id);
    entry.ledger = undefined;
  }
}

export const isUnhandled = (entry: Entry): boolean => !entry.expected && (entry.escaped || entry.unchecked > 0);

export function findingOf(entry: Entry): Finding {
  const { place, term, cause, message, count, operands, hints, omittedSteps } = entry;
  return {
    origin: locate(place, term),
    cause,
    message,
    status: isUnhandled(entry) ? 'unhandled' : 'handled',
    count,
    operands,
    stack: entry.stack?.frames() ?? [],
    trail: entry.trail,
    ...(omittedSteps > 0 && { omittedSteps }),
    hints,
    excerpt: excerptAt(place, term),
  };
}

export const findingsIn = (ledger: Ledger): Finding[] => [...ledger.entries.values()].map(findingOf);
