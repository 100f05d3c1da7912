/** Where a term got its `undefined`, its Infinity or its NaN, and the notes that sites leave for later ones. */
import { NO_SLOT } from '../contract/site.js';
import type { Path, Term } from '../contract/site.js';
import { callersAt } from '../state/host.js';
import type { Birth, Cell, LoadedSite, Note, Visit } from '../state/live-finding.js';
import { UNSEEN, follow, inSlot, isInfinite, isObject, keyAt, primitiveOrUnseen, typedArrayName, valueOf } from '../values/inspect.js';
import { latestPause } from './allowance.js';
import { cameLast, cellOfKey, latestStoreAs, noteField, storeInto } from './fields.js';
import type { KeyCell } from './fields.js';
import {
  RESULT,
  argumentFor,
  cellOfHandover,
  isOnlyArgumentFor,
  noteHandover,
  noteInterruption,
  resultFor,
  takeArgument,
  takeFromGetter,
  takeResult,
} from './handovers.js';
import { createCell, createNote, holdBriefly, link, put } from './notes.js';
import { passedAs } from './project-calls.js';

/** A stack is slow to take, so a site takes one for its first few missing arguments. */
const STACKS_IN_PROJECT = 16;
const STACKS_IN_PACKAGE = 2;
const MAX_PARTS = 64;

/** Not every Infinity can be followed, and then this is the best guess. */
let latestMaking: Note | undefined;
/** The `undefined` that last went into a list, by `push` or as a callback's result. Built-ins move elements unseen, so it is a guess. */
let latestElement: Note | undefined;
/** The noted parts of the literals that are being made. */
let parts: Note[] = [];

const variableCell = ({ table }: LoadedSite, id: number): Cell => (table.variables[id] ??= createCell());

const lastKey = (path: Path, values: ArrayLike<unknown>): unknown => primitiveOrUnseen(keyAt(path, path.keys.length - 1, values));

const isLookUp = ({ callee, children, path }: Term): boolean => callee === 'get' && children.length === 1 && path !== undefined;

function fromVariable(note: Note): void {
  const { site, term, value } = note;
  const cell = term.variable === undefined ? undefined : variableCell(site, term.variable);
  const isCurrent = cell?.note && Object.is(cell.note.value, value) && (value !== undefined || cell.note.time > site.table.pausedUntil);
  const written = isCurrent ? cell.note : undefined;
  const passed = value !== undefined && term.parameter !== undefined ? argumentFor(term) : undefined;
  if (passed && Object.is(passed.value, value) && !(written && written.time > passed.time))
    return link(note, passed, !written && term.trust !== 'partial' && isOnlyArgumentFor(term, passed));
  // A variable that starts without a value makes no note of that.
  const mayBeUnset = value === undefined && term.via?.children.length === 0;
  if (written) link(note, written, !mayBeUnset && (term.trust === 'fresh' || (term.trust === 'shared' && !cell!.varied)));
}

/** For a variable that only names a property, and so has no notes of its own: the read of that. */
const definitionOf = ({ variable, via }: Term): Term | undefined =>
  variable === undefined && via?.children[0]?.path ? via.children[0] : undefined;

function fromDefinition(note: Note, values: ArrayLike<unknown>): void {
  const read = noteOf(note.site, definitionOf(note.term)!, values, note.value);
  read.span = note.term.via;
  link(note, read, true);
}

function fromField(note: Note, holder: unknown, key: unknown): void {
  note.holder = holder;
  note.key = key;
  if (isObject(holder)) holdBriefly(note);
  if (takeFromGetter(note)) return;
  const recorded = storeInto(holder, key);
  const store = recorded ?? latestStoreAs(key);
  if (store && Object.is(store.value, note.value)) link(note, store, store === recorded && cameLast(store, key));
}

/** A package that is given `undefined` and gives it back is not at fault, whatever way it took inside. */
function fromArgument(note: Note, values: ArrayLike<unknown>): void {
  const { site, term, value, from } = note;
  const isFromPackage = from ? from.site.inPackage : term.from !== undefined;
  if (value !== undefined || site.inPackage || !isFromPackage) return;
  const missing = term.children.find((child) => child.kind === 'read' && valueOf(child, values) === undefined);
  if (!missing) return;
  const argument = noteOf(site, missing, values, undefined);
  argument.span = missing;
  link(note, argument, false);
}

function fromOperation(note: Note, values: ArrayLike<unknown>): void {
  const { site, term } = note;
  const infinite = term.children.find((child) => child.kind !== 'constant' && isInfinite(valueOf(child, values)));
  if (infinite) return link(note, noteOf(site, infinite, values, valueOf(infinite, values)), true);
  note.span = term;
  note.inputs = Array.from(values, primitiveOrUnseen);
  latestMaking = note;
}

/** A file whose notes are paused stores and passes values unseen, and a light one does so with every Infinity. */
function mayHaveMissedOne({ term, value, from }: Note): boolean {
  const isWithinSite = definitionOf(term) !== undefined || (term.kind !== 'call' && term.kind !== 'part' && term.children.length > 0);
  return !isWithinSite && (value === undefined ? from!.time <= latestPause() : from!.site.table.isLight === true);
}

/** It is read by an index, is a loop's variable, or is a parameter of a callback. */
function mayBeElement({ site, term, key }: Note): boolean {
  const isLoopVariable = term.trust === 'partial' && term.via === undefined && term.parameter === undefined;
  return !site.inPackage && (typeof key === 'number' || isLoopVariable || (term.kind === 'parameter' && term.callee === ''));
}

/** A note of what a term has just given. It is linked to the earlier note that the value came from, if there is one. */
export function noteOf(site: LoadedSite, term: Term, values: ArrayLike<unknown>, value: unknown): Note {
  const note = createNote(site, term, value);
  const { kind, path } = term;
  if (kind === 'parameter') takeArgument(note);
  else if (kind === 'part') fromField(note, holderOfPart(term, values), lastKey(path!, values));
  else if (term.callee !== undefined && term.parameter === undefined) {
    takeResult(note, values);
    fromArgument(note, values);
    if (!note.from && isLookUp(term)) fromField(note, follow(path, values, 1), primitiveOrUnseen(valueOf(term.children[0], values)));
  } else if (kind !== 'read') fromOperation(note, values);
  else if (path?.keys.length) fromField(note, follow(path, values, 1), lastKey(path, values));
  else if (definitionOf(term)) fromDefinition(note, values);
  else fromVariable(note);
  if (note.from && note.sure && (term.kind === 'parameter' || term.variable === undefined) && mayHaveMissedOne(note)) note.sure = false;
  if (value === undefined && !note.from && latestElement && mayBeElement(note)) link(note, latestElement, false);
  const isLost = isInfinite(value) && !note.from && !note.inputs && !term.name;
  if (isLost && latestMaking && latestMaking.value === value) link(note, latestMaking, false);
  return note;
}

/** An arrow cannot name the object that its parameter takes apart, but the project's latest call may have it. */
function holderOfPart(term: Term, values: ArrayLike<unknown>): unknown {
  const { root, keys } = term.path!;
  if (root !== NO_SLOT || term.parameter === undefined) return follow(term.path, values, 1);
  return keys.length === 1 ? passedAs(term, keys[0] as string) : UNSEEN;
}

function deliver(site: LoadedSite, values: ArrayLike<unknown>, note: Note): void {
  const { kind, id, name, path } = site.to!;
  site.notes++;
  if (kind !== 'argument') noteInterruption(note);
  if (kind === 'variable') {
    put((site.cell ??= variableCell(site, id)), note);
    // Another file may import it.
    if (site.functionId === 0 && site.target) cellOfKey(site.target).note = note;
  } else if (kind === 'field') {
    const key = path!.keys[path!.keys.length - 1];
    site.cell ??= cellOfKey(typeof key === 'string' ? key : undefined);
    noteField(follow(path, values, 1), lastKey(path!, values), site.cell as KeyCell, note);
  } else if (kind === 'part') {
    (site.cell ??= cellOfKey(name)).note = note;
    if (parts.push(note) > MAX_PARTS) parts.shift();
  } else {
    const index = kind === 'return' ? RESULT : id;
    put((site.cell ??= cellOfHandover(kind === 'return' ? site.functionName : name, index)), note);
    noteHandover(index, note);
    const goesIntoList = kind === 'return' ? site.functionName === undefined && note.key !== UNSEEN : name === 'push';
    if (goesIntoList && note.value === undefined && !site.inPackage) latestElement = note;
    if (!path) return;
    note.receiver = inSlot(path.root, values);
    holdBriefly(note);
  }
}

/** For a site whose value is `undefined` or an Infinity, or so large that a Float32Array makes one of it. */
export function noteSuspect(site: LoadedSite, values: ArrayLike<unknown>): void {
  const to = site.to!;
  const value = values[1];
  let note: Note;
  if (value === undefined || isInfinite(value)) {
    note = noteOf(site, site.root, values, value);
  } else {
    if (to.kind !== 'field' || typedArrayName(follow(to.path, values, 1)) !== 'Float32Array') return;
    note = latestMaking = createNote(site, site.root, (value as number) * Infinity);
    note.inputs = Array.from(values, primitiveOrUnseen);
  }
  note.span = to;
  deliver(site, values, note);
}

/** A NaN may lose its tag, or never have had one. `birth` is absent for a stranger, whose note only replaces an older one. */
export function noteNaN(site: LoadedSite, values: ArrayLike<unknown>, birth: Birth | undefined): void {
  const note = createNote(site, site.root, NaN);
  note.birth = birth;
  deliver(site, values, note);
}

/**
 * The birth of the NaN that last went where a term reads from.
 * @param mayBeCopy An object that a built-in has copied has no notes, so another's property of that name will do.
 */
export function birthNotedFor(site: LoadedSite, term: Term, values: ArrayLike<unknown>, mayBeCopy = false): Birth | undefined {
  const { path } = definitionOf(term) ?? term;
  if (isLookUp(term)) return storeInto(follow(path, values, 1), valueOf(term.children[0], values))?.birth;
  if (term.callee !== undefined && term.parameter === undefined) return resultFor(term)?.birth;
  if (path?.keys.length) {
    const key = lastKey(path, values);
    return (storeInto(follow(path, values, 1), key) ?? (mayBeCopy ? latestStoreAs(key) : undefined))?.birth;
  }
  const note = createNote(site, term, NaN);
  fromVariable(note);
  return note.from?.birth;
}

export function noteParameters(visit: Pick<Visit, 'site' | 'values' | 'track' | 'depth'>): void {
  const { site, values } = visit;
  for (const term of site.root.children) {
    if (inSlot(term.slot, values) !== undefined) continue;
    const note = noteOf(site, term, values, undefined);
    if (!note.from && site.notes++ < (site.inPackage ? STACKS_IN_PACKAGE : STACKS_IN_PROJECT)) note.stack = callersAt(visit);
    put(variableCell(site, term.variable!), note);
  }
}

/** Now that a literal is an object, its noted parts become its fields. */
export function noteLiteral(site: LoadedSite, literal: unknown): void {
  const others: Note[] = [];
  const seen: LoadedSite[] = [];
  // From the latest: an earlier note of the same part belongs to an outer call of this function.
  for (let note = parts.pop(); note; note = parts.pop()) {
    const { table, to, cell } = note.site;
    if (table !== site.table || to!.id !== site.to!.id || seen.includes(note.site)) others.unshift(note);
    else noteField(literal, to!.name, cell as KeyCell, note);
    seen.push(note.site);
  }
  parts = others;
}

/** For a NaN that the runtime itself has put into a list. */
export function noteElement(site: LoadedSite, term: Term, list: object, index: number, birth: Birth): void {
  if (index >= MAX_PARTS) return;
  noteField(list, index, cellOfKey(undefined), { ...createNote(site, term, NaN), birth });
}
