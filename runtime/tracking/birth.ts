/** The life of one NaN: born, then spread, leaked or checked. */
import type { Cause, Step } from '../contract/finding.js';
import { extendTrail, keyOf } from '../contract/report.js';
import type { Span, Term, Track } from '../contract/site.js';
import { CHECKED, CONFINED, ESCAPED, OPEN, fateAtSink, fateAtSpread, isUnhandled } from '../contract/verdict.js';
import type { Fate } from '../contract/verdict.js';
import { host } from '../state/host.js';
import type { Details, Ledger, LiveFinding } from '../state/live-finding.js';
import { locate } from '../state/loaded-site.js';
import type { LoadedSite } from '../state/loaded-site.js';
import { noteChange } from './announce.js';
import { createFinding, currentLedger, findingWithId, hasRoom, isRemembered, wasIssued } from './ledger.js';
import { SERIALS, idIn, lastSerial, lastWasInferred, tagged } from './tag.js';

export interface Birth {
  /** Absent for a NaN whose finding has been forgotten: it is ours, but there is nothing to tell. */
  finding: LiveFinding | undefined;
  /** 0 when it is known only which finding the NaN belongs to. */
  serial: number;
  inferred: boolean;
  /** It has just spread out of its function. */
  letOut?: boolean;
}

/** A site while it is being tracked. */
export interface Visit {
  site: LoadedSite;
  values: ArrayLike<unknown>;
  track: Track;
  /** How many frames lie between `track` and the caller of the site's function. */
  depth: number;
  /** The finding that `throw` or `break` mode should stop for. */
  stopFor: LiveFinding | undefined;
  /** The last birth at this visit, and how many there were. */
  bornNow: { term: Term; count: number } | undefined;
}

export const FORGOTTEN: Birth = { finding: undefined, serial: 0, inferred: true };

/** What became of each of the latest births, by serial number. */
let fates: Uint8Array | undefined;
let latestSerial = 0;

function nextSerial(): number {
  latestSerial = latestSerial < SERIALS - 1 ? latestSerial + 1 : 1;
  (fates ??= new Uint8Array(SERIALS))[latestSerial] = OPEN;
  return latestSerial;
}

/** The birth that a NaN's tag names. */
export function birthIn(nan: number): Birth | undefined {
  const id = idIn(nan);
  if (!id || !wasIssued(id)) return undefined;
  const finding = findingWithId(id);
  return finding ? { finding, serial: lastSerial(), inferred: lastWasInferred() } : FORGOTTEN;
}

/** A NaN with the tag of `birth`, or else `nan` as it is. */
export const nanFor = ({ finding, serial, inferred }: Birth, nan: number): number => (finding ? tagged(finding.id, serial, inferred) : nan);

/** The findings that a term has had. `ledger` is absent for those that are in none. */
const findingsByTerm = new WeakMap<Term, { ledger: Ledger | undefined; finding: LiveFinding }[]>();

function liveFindingFor(
  visit: Visit,
  site: LoadedSite,
  term: Term,
  cause: Cause,
  ledger: Ledger | undefined,
  describe: () => Details,
): LiveFinding {
  const known = findingsByTerm.get(term) ?? [];
  for (let index = 0; index < known.length; index++) {
    const { finding } = known[index];
    if (finding.cause === cause && known[index].ledger === ledger && isRemembered(finding)) return finding;
  }
  // A module that is loaded again brings new terms for the same origins.
  const key = keyOf(locate(site, term), cause);
  let finding = ledger?.findings.get(key);
  if (!finding || !isRemembered(finding)) {
    const count = finding?.count ?? 0;
    finding = createFinding(site, term, cause, describe());
    finding.count = count;
    if (ledger && hasRoom(ledger)) {
      finding.ledger = ledger;
      ledger.findings.set(key, finding);
      // A written NaN becomes a finding where it is used, and that stack is not its own.
      if (cause !== 'literal') finding.stack = host.captureStack(visit.track, visit.depth + (site.inArrow ? 1 : 0));
    }
  }
  findingsByTerm.set(term, [{ ledger, finding }, ...known.slice(0, 7)]);
  return finding;
}

function ledgerFor(term: Term): Ledger | undefined {
  const ledger = currentLedger();
  return term.ignored || ledger.purpose === 'ignore' ? undefined : ledger;
}

/** A finding tells of its first birth. Once a handled finding is about to turn unhandled, that one matters more. */
export const MAX_REDESCRIBED = 64;

export function recordBirth(visit: Visit, term: Term, cause: Cause, describe: () => Details, site = visit.site): Birth {
  const finding = liveFindingFor(visit, site, term, cause, ledgerFor(term), describe);
  if (finding.ledger && finding.count > 0 && finding.count < MAX_REDESCRIBED && !isUnhandled(finding) && cause !== 'literal') {
    Object.assign(finding, describe());
    finding.stack = host.captureStack(visit.track, visit.depth + (site.inArrow ? 1 : 0));
  }
  if (finding.ledger && !site.guarded) visit.stopFor ??= finding;
  visit.bornNow = { term, count: (visit.bornNow?.count ?? 0) + 1 };
  bornHere ||= cause !== 'external';
  return { finding, serial: countBirth(finding), inferred: false };
}

let bornHere = false;

/** For a NaN out of code that cannot be seen into: it may be one of ours that has lost its tag there. */
export const doubted = (birth: Birth): Birth => ({ ...birth, inferred: bornHere });

/** Gives the serial number of one more birth. */
export function countBirth(finding: LiveFinding): number {
  finding.unchecked++;
  noteChange(finding, ++finding.count === 1);
  return nextSerial();
}

const WRITTEN: Details = { message: 'This NaN is written in the source, and is used without a check.', operands: [], hints: [] };

/** A written NaN is meant, so it rests in a finding outside every ledger until it spreads or leaks. */
export function recordWritten(visit: Visit, term: Term): Birth {
  const finding = liveFindingFor(visit, visit.site, term, 'literal', undefined, () => WRITTEN);
  bornHere = true;
  finding.count++;
  finding.expected ||= !ledgerFor(term);
  return { finding, serial: nextSerial(), inferred: false };
}

export const isOnlyWritten = (finding: LiveFinding): boolean => finding.cause === 'literal' && !finding.ledger;

/** The finding that a written NaN has become already, or else the birth as it is. */
export function asFinding(birth: Birth): Birth {
  const became = birth.finding?.became;
  return became && became.from === birth.serial && became.finding.ledger === currentLedger()
    ? { finding: became.finding, serial: became.serial, inferred: birth.inferred }
    : birth;
}

function makeFinding(visit: Visit, written: Birth): Birth {
  const { finding, serial, inferred } = asFinding(written);
  if (!finding || !isOnlyWritten(finding) || finding.expected) return { finding, serial, inferred };
  const { stopFor } = visit;
  const birth = recordBirth(visit, finding.term, 'literal', () => WRITTEN, finding.site);
  if (birth.finding === finding) return written;
  const wasChecked = serial ? fates![serial] === CHECKED : finding.visited.size > 0;
  if (wasChecked) settle(birth.finding!, birth.serial, CHECKED);
  if (wasChecked || visit.site.guarded) visit.stopFor = stopFor;
  if (wasChecked) for (const step of finding.trail) extendTrail(birth.finding!, step);
  finding.became = { from: serial, finding: birth.finding!, serial: birth.serial };
  return { ...birth, inferred };
}

/** The first check or escape decides a birth. Without a serial, any undecided birth stands in. */
export function settle(finding: LiveFinding, serial: number, fate: Fate): void {
  if (serial) {
    if (fates![serial] === CONFINED) {
      finding.unchecked++;
      noteChange(finding, false);
    } else if (fates![serial] !== OPEN) return;
    fates![serial] = fate;
  }
  if (fate === OPEN || finding.unchecked === 0) return;
  finding.unchecked--;
  const firstEscape = fate === ESCAPED && !finding.escaped;
  finding.escaped ||= firstEscape;
  noteChange(finding, firstEscape || (finding.count & (finding.count - 1)) === 0);
}

function addStep(finding: LiveFinding, kind: Step['kind'], site: LoadedSite, span: Span): void {
  if (finding.visited.has(span) || !(finding.ledger || isOnlyWritten(finding))) return;
  finding.visited.add(span);
  extendTrail(finding, { ...locate(site, span), kind });
  noteChange(finding, finding.trail.length < 8);
}

/**
 * @param contained The operation only hands the NaN on in another form, as `date.getTime()` does
 * for a check to look at. That is a step on the trail, but lets nothing out.
 */
export function recordSpread(visit: Visit, from: Birth, span: Span, contained: boolean): Birth {
  const birth = contained ? asFinding(from) : makeFinding(visit, from);
  const { finding } = birth;
  if (!finding?.ledger) return birth;
  const { site } = visit;
  addStep(finding, 'spread', site, span);
  const atHome = site.functionId === finding.site.functionId && site.table.text === finding.site.table.text;
  const fate = fateAtSpread({ atHome, converts: contained, writtenAndGuarded: finding.cause === 'literal' && site.guarded === true });
  settle(finding, birth.serial, fate);
  return { finding, serial: birth.serial, inferred: birth.inferred, letOut: fate === ESCAPED };
}

export function recordLeak(visit: Visit, from: Birth, span: Span): void {
  const { finding, serial } = makeFinding(visit, from);
  if (!finding?.ledger) return;
  addStep(finding, 'leak', visit.site, span);
  settle(finding, serial, fateAtSink('leak', false));
}

export function recordCheck(visit: Visit, from: Birth, span: Span): void {
  const { finding, serial } = asFinding(from);
  if (!finding) return;
  addStep(finding, 'check', visit.site, span);
  settle(finding, serial, fateAtSink('check', false));
}
