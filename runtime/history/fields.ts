/** Which store put a suspect value into which property of which object. */
import type { Cell, Note } from '../state/live-finding.js';
import { UNSEEN, isNaNValue, isObject } from '../values/inspect.js';

/** A site that stores `undefined` into ever more objects is recorded this often, so that memory stays flat. */
const MAX_RECORDED = 10_000;
/** Records outlive the young generation. With many, V8 takes a parser's nodes for long-lived too, and collects them far more slowly. */
const MAX_RECORDED_IF_LIGHT = 1000;

export interface KeyCell extends Cell {
  /** When a store under this name last went unrecorded, so that no older record is certain. */
  unrecordedAt: number;
}

const byObject = new WeakMap<object, Map<unknown, Note>>();
const byName = new Map<string, KeyCell>();
const ofComputedKeys: KeyCell = { note: undefined, varied: false, unrecordedAt: 0 };

/** `list[0]` and `list["0"]` are one property. */
const normal = (key: unknown): unknown => (typeof key === 'number' ? `${key}` : key);

/** @param name The key, if the source spells it out. */
export function cellOfKey(name: string | undefined): KeyCell {
  if (name === undefined) return ofComputedKeys;
  if (!byName.has(name)) byName.set(name, { note: undefined, varied: false, unrecordedAt: 0 });
  return byName.get(name)!;
}

export function noteField(holder: unknown, key: unknown, cell: KeyCell, note: Note): void {
  cell.note = note;
  const limit = note.site.table.isLight ? MAX_RECORDED_IF_LIGHT : MAX_RECORDED;
  const isRecorded = isObject(holder) && !isObject(key) && key !== UNSEEN && (note.site.notes < limit || isNaNValue(note.value));
  if (!isRecorded) {
    cell.unrecordedAt = note.time;
    return;
  }
  if (!byObject.has(holder)) byObject.set(holder, new Map());
  byObject.get(holder)!.set(normal(key), note);
}

export const storeInto = (holder: unknown, key: unknown): Note | undefined =>
  isObject(holder) ? byObject.get(holder)?.get(normal(key)) : undefined;

export const cameLast = (store: Note, key: unknown): boolean =>
  store.time > ofComputedKeys.unrecordedAt && store.time > (byName.get(normal(key) as string)?.unrecordedAt ?? 0);

/** The latest store under this name, into whatever object. */
export const latestStoreAs = (key: unknown): Note | undefined => (typeof key === 'string' ? byName.get(key)?.note : undefined);
