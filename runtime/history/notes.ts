/**
 * Notes are made wherever an `undefined` or an Infinity is handed on, which correct code does all the time. So making
 * one is a few stores, and only the latest of each place is kept. Words come later, and only for a birth.
 */
import type { Term } from '../contract/site.js';
import { host } from '../state/host.js';
import type { Cell, LoadedSite, Note } from '../state/live-finding.js';
import { UNSEEN, isObject } from '../values/inspect.js';

/** A longer chain keeps its latest step and its start. */
const MAX_DEPTH = 24;
/** A `WeakRef` too keeps its object until the task ends, so a site gets only this many, and then one in a while. */
const FIRST_WEAK_REFS = 8;
const WEAK_REF_EVERY_MS = 1000;

/** Each holds on to one object of the program's, that of its latest note, until the running code has ended. */
const holding: LoadedSite[] = [];
let clock = 0;

/** Holders are the program's own objects, and these are not. */
class Weak extends WeakRef<object> {
  readonly #isWeak = true;
  static is = (value: object): value is Weak => #isWeak in value;
}

export const now = (): number => clock;

export const createCell = (): Cell => ({ note: undefined, varied: false });

export function createNote(site: LoadedSite, term: Term, value: unknown): Note {
  return {
    site,
    term,
    span: undefined,
    value,
    from: undefined,
    sure: false,
    holder: UNSEEN,
    key: UNSEEN,
    receiver: undefined,
    inputs: undefined,
    stack: undefined,
    birth: undefined,
    signature: site.id + term.start + site.table.text.length,
    depth: 0,
    time: ++clock,
    taken: false,
  };
}

export function startOf(note: Note): Note {
  while (note.from) note = note.from;
  return note;
}

export function link(note: Note, from: Note, sure: boolean): void {
  // Recursion hands a value through the same two sites again and again.
  const earlier = from.from;
  const repeats = earlier?.from !== undefined && earlier.term === note.term;
  note.from = repeats ? earlier.from! : from.depth < MAX_DEPTH ? from : startOf(from);
  note.sure = sure && (note.from === from || isSureUpTo(from, note.from));
  note.depth = note.from.depth + 1;
  note.signature = (Math.imul(note.signature, 31) + Math.imul(note.from.signature, 65_599) + (note.sure ? 1 : 0)) | 0;
}

function isSureUpTo(note: Note, end: Note): boolean {
  for (; note !== end; note = note.from!) if (!note.sure) return false;
  return true;
}

const startAlike = (a: Note, b: Note): boolean => a.key === b.key && holderOf(a) === holderOf(b);

export function put(cell: Cell, note: Note): void {
  const old = cell.note;
  if (old && !cell.varied) cell.varied = old.signature !== note.signature || !startAlike(startOf(old), startOf(note));
  cell.note = note;
}

function release(site: LoadedSite, isLatest: boolean): void {
  const note = site.holding;
  if (!note) return;
  site.holding = note.receiver = undefined;
  if (!isObject(note.holder)) return;
  const isDue = isLatest && Date.now() - site.weakenedAt > WEAK_REF_EVERY_MS;
  const getsOne = site.weakRefs < FIRST_WEAK_REFS || isDue;
  note.holder = getsOne ? new Weak(note.holder) : UNSEEN;
  if (!getsOne) return;
  site.weakRefs++;
  site.weakenedAt = Date.now();
}

function releaseAll(): void {
  for (const site of holding.splice(0)) release(site, true);
}

/** Calls back when the running code has ended, before any timer of the program's. */
export function soon(callback: () => void): void {
  if (host.soon) host.soon(callback);
  else void Promise.resolve().then(callback);
}

/** For a note that has been given a holder or a receiver. */
export function holdBriefly(note: Note): void {
  const { site } = note;
  if (site.holding === note) return;
  if (site.holding) release(site, false);
  else if (holding.push(site) === 1) soon(releaseAll);
  site.holding = note;
}

export const holderOf = ({ holder }: Note): unknown => (isObject(holder) && Weak.is(holder) ? (holder.deref() ?? UNSEEN) : holder);
