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
/** This many notes hold on to the program's objects, until the running code has ended. */
const MAX_HOLDING = 1024;
/** A `WeakRef` is slow to make and holds its object until then too, so in a long task only a site's first notes get one. */
const PRECIOUS = 64;

const holding: (Note | undefined)[] = new Array<undefined>(MAX_HOLDING).fill(undefined);
const precious = new Uint8Array(MAX_HOLDING);
let held = 0;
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

export function put(cell: Cell, note: Note): void {
  const old = cell.note;
  if (old && !cell.varied) cell.varied = old.signature !== note.signature || startOf(old).key !== startOf(note).key;
  cell.note = note;
}

function release(index: number, weakly: boolean): void {
  const note = holding[index];
  if (!note) return;
  if (isObject(note.holder)) note.holder = weakly ? new Weak(note.holder) : UNSEEN;
  note.receiver = undefined;
  holding[index] = undefined;
}

function releaseAll(): void {
  for (let index = 0; index < held && index < MAX_HOLDING; index++) release(index, true);
  held = 0;
}

/** Calls back when the running code has ended, before any timer of the program's. */
export function soon(callback: () => void): void {
  if (host.soon) host.soon(callback);
  else void Promise.resolve().then(callback);
}

/** For a note that has been given a holder or a receiver. */
export function holdBriefly(note: Note): void {
  if (held === 0) soon(releaseAll);
  const index = held++ % MAX_HOLDING;
  release(index, precious[index] === 1);
  holding[index] = note;
  precious[index] = note.site.notes < PRECIOUS ? 1 : 0;
}

export const holderOf = ({ holder }: Note): unknown => (isObject(holder) && Weak.is(holder) ? (holder.deref() ?? UNSEEN) : holder);
