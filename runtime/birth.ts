/** The life of one NaN: born, then spread, leaked or checked. */
import { noteChange } from './announce.js';
import type { Cause, Step } from './finding.js';
import { host } from './host.js';
import { createEntry, currentLedger, entryWithId, hasRoom, isRemembered, isUnhandled, wasIssued } from './ledger.js';
import type { Details, Entry, Ledger } from './ledger.js';
import { locate } from './place.js';
import type { Place } from './place.js';
import { extendTrail, keyOf } from './report.js';
import type { Span, Term, Track } from './site.js';
import { SERIALS, idIn, lastSerial, lastWasInferred, tagged } from './tag.js';

export interface Birth {
  /** Absent for a NaN whose entry has been forgotten: it is ours, but there is nothing to tell. */
  entry: Entry | undefined;
  /** 0 when it is known only which entry the NaN belongs to. */
  serial: number;
  inferred: boolean;
  /** It has just spread out of its function. */
  letOut?: boolean;
}

/** A site while it is being tracked. */
export interface Moment {
  place: Place;
  values: ArrayLike<unknown>;
  track: Track;
  /** How many frames lie between `track` and the caller of the site's function. */
  depth: number;
  /** The entry that `throw` or `break` mode should stop for. */
  stopFor: Entry | undefined;
  /** The last birth at this moment, and how many there were. */
  bornNow: { term: Term; count: number } | undefined;
}

export const FORGOTTEN: Birth = { entry: undefined, serial: 0, inferred: true };

export const OPEN = 0;
export const CHECKED = 1;
export const ESCAPED = 2;
/** In a variable from which it cannot go anywhere unseen. It counts as handled until it is used. */
export const CONFINED = 3;
export type Fate = typeof OPEN | typeof CHECKED | typeof ESCAPED | typeof CONFINED;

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
  const entry = entryWithId(id);
  return entry ? { entry, serial: lastSerial(), inferred: lastWasInferred() } : FORGOTTEN;
}

/** A NaN with the tag of `birth`, or else `nan` as it is. */
export const nanFor = ({ entry, serial, inferred }: Birth, nan: number): number => (entry ? tagged(entry.id, serial, inferred) : nan);

/** The entries that a term has had. `ledger` is absent for those that are in none. */
const entriesByTerm = new WeakMap<Term, { ledger: Ledger | undefined; entry: Entry }[]>();

function entryFor(moment: Moment, place: Place, term: Term, cause: Cause, ledger: Ledger | undefined, describe: () => Details): Entry {
  const known = entriesByTerm.get(term) ?? [];
  for (let index = 0; index < known.length; index++) {
    const { entry } = known[index];
    if (entry.cause === cause && known[index].ledger === ledger && isRemembered(entry)) return entry;
  }
  // A module that is loaded again brings new terms for the same origins.
  const key = keyOf(locate(place, term), cause);
  let entry = ledger?.entries.get(key);
  if (!entry || !isRemembered(entry)) {
    const count = entry?.count ?? 0;
    entry = createEntry(place, term, cause, describe());
    entry.count = count;
    if (ledger && hasRoom(ledger)) {
      entry.ledger = ledger;
      ledger.entries.set(key, entry);
      // A written NaN becomes a finding where it is used, and that stack is not its own.
      if (cause !== 'literal') entry.stack = host.captureStack(moment.track, moment.depth + (place.inArrow ? 1 : 0));
    }
  }
  entriesByTerm.set(term, [{ ledger, entry }, ...known.slice(0, 7)]);
  return entry;
}

function ledgerFor(term: Term): Ledger | undefined {
  const ledger = currentLedger();
  return term.ignored || ledger.purpose === 'ignore' ? undefined : ledger;
}

/** An entry tells of its first birth. Once a handled entry is about to turn unhandled, that one matters more. */
export const MAX_REDESCRIBED = 64;

export function recordBirth(moment: Moment, term: Term, cause: Cause, describe: () => Details, place = moment.place): Birth {
  const entry = entryFor(moment, place, term, cause, ledgerFor(term), describe);
  if (entry.ledger && entry.count > 0 && entry.count < MAX_REDESCRIBED && !isUnhandled(entry) && cause !== 'literal') {
    Object.assign(entry, describe());
    entry.stack = host.captureStack(moment.track, moment.depth + (place.inArrow ? 1 : 0));
  }
  if (entry.ledger && !place.guarded) moment.stopFor ??= entry;
  moment.bornNow = { term, count: (moment.bornNow?.count ?? 0) + 1 };
  bornHere ||= cause !== 'external';
  return { entry, serial: countBirth(entry), inferred: false };
}

let bornHere = false;

/** For a NaN out of code that cannot be seen into: it may be one of ours that has lost its tag there. */
export const doubted = (birth: Birth): Birth => ({ ...birth, inferred: bornHere });

/** Gives the serial number of one more birth. */
export function countBirth(entry: Entry): number {
  entry.unchecked++;
  noteChange(entry, ++entry.count === 1);
  return nextSerial();
}

const WRITTEN: Details = { message: 'This NaN is written in the source, and is used without a check.', operands: [], hints: [] };

/** A written NaN is meant, so it rests in an entry outside every ledger until it spreads or leaks. */
export function recordWritten(moment: Moment, term: Term): Birth {
  const entry = entryFor(moment, moment.place, term, 'literal', undefined, () => WRITTEN);
  bornHere = true;
  entry.count++;
  entry.expected ||= !ledgerFor(term);
  return { entry, serial: nextSerial(), inferred: false };
}

export const isAtRest = (entry: Entry): boolean => entry.cause === 'literal' && !entry.ledger;

/** The finding that a written NaN has become already, or else the birth as it is. */
export function awake(birth: Birth): Birth {
  const woken = birth.entry?.woken;
  return woken && woken.from === birth.serial && woken.entry.ledger === currentLedger()
    ? { entry: woken.entry, serial: woken.serial, inferred: birth.inferred }
    : birth;
}

function wake(moment: Moment, resting: Birth): Birth {
  const { entry, serial, inferred } = awake(resting);
  if (!entry || !isAtRest(entry) || entry.expected) return { entry, serial, inferred };
  const { stopFor } = moment;
  const birth = recordBirth(moment, entry.term, 'literal', () => WRITTEN, entry.place);
  if (birth.entry === entry) return resting;
  const wasChecked = serial ? fates![serial] === CHECKED : entry.visited.size > 0;
  if (wasChecked) settle(birth.entry!, birth.serial, CHECKED);
  if (wasChecked || moment.place.guarded) moment.stopFor = stopFor;
  if (wasChecked) for (const step of entry.trail) extendTrail(birth.entry!, step);
  entry.woken = { from: serial, entry: birth.entry!, serial: birth.serial };
  return { ...birth, inferred };
}

/** The first check or escape decides a birth. Without a serial, any undecided birth stands in. */
export function settle(entry: Entry, serial: number, fate: Fate): void {
  if (serial) {
    if (fates![serial] === CONFINED) {
      entry.unchecked++;
      noteChange(entry, false);
    } else if (fates![serial] !== OPEN) return;
    fates![serial] = fate;
  }
  if (fate === OPEN || entry.unchecked === 0) return;
  entry.unchecked--;
  const firstEscape = fate === ESCAPED && !entry.escaped;
  entry.escaped ||= firstEscape;
  noteChange(entry, firstEscape || (entry.count & (entry.count - 1)) === 0);
}

function addStep(entry: Entry, kind: Step['kind'], place: Place, span: Span): void {
  if (entry.visited.has(span) || !(entry.ledger || isAtRest(entry))) return;
  entry.visited.add(span);
  extendTrail(entry, { ...locate(place, span), kind });
  noteChange(entry, entry.trail.length < 8);
}

/**
 * @param contained The operation only hands the NaN on in another form, as `date.getTime()` does
 * for a check to look at. That is a step on the trail, but lets nothing out.
 */
export function recordSpread(moment: Moment, from: Birth, span: Span, contained: boolean): Birth {
  const birth = contained ? awake(from) : wake(moment, from);
  const { entry } = birth;
  if (!entry?.ledger) return birth;
  const { place } = moment;
  addStep(entry, 'spread', place, span);
  const atHome = place.functionId === entry.place.functionId && place.table.text === entry.place.table.text;
  // A written NaN is meant to get as far as a check, if the source shows one right here.
  const letOut = !atHome && !contained && !(entry.cause === 'literal' && place.guarded);
  settle(entry, birth.serial, letOut ? ESCAPED : OPEN);
  return { entry, serial: birth.serial, inferred: birth.inferred, letOut };
}

export function recordLeak(moment: Moment, from: Birth, span: Span): void {
  const { entry, serial } = wake(moment, from);
  if (!entry?.ledger) return;
  addStep(entry, 'leak', moment.place, span);
  settle(entry, serial, ESCAPED);
}

export function recordCheck(moment: Moment, from: Birth, span: Span): void {
  const { entry, serial } = awake(from);
  if (!entry) return;
  addStep(entry, 'check', moment.place, span);
  settle(entry, serial, CHECKED);
}
