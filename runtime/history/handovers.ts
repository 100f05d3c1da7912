/** Values on their way into a function or out of one. The two ends know each other by name, or by the function's text. */
import type { Term } from '../contract/site.js';
import type { Cell, LoadedSite, Note } from '../state/live-finding.js';
import { follow, peek, textOfFunction } from '../values/inspect.js';
import { createCell, link } from './notes.js';

const MAX_ARGUMENTS = 16;
/** In place of an argument's index. */
export const RESULT = MAX_ARGUMENTS;

const byName = new Map<string, Cell[]>();
/** For each index the latest, whatever its function. */
const latest: (Note | undefined)[] = new Array<undefined>(RESULT + 1).fill(undefined);
/** The time of the latest note that was neither an argument nor a parameter. */
let interruptedAt = 0;

export function cellOfHandover(name: string | undefined, index: number): Cell {
  if (!byName.has(name ?? '')) byName.set(name ?? '', []);
  return (byName.get(name ?? '')![index] ??= createCell());
}

export function noteHandover(index: number, note: Note): void {
  latest[index] = note;
}

export function noteInterruption(note: Note): void {
  interruptedAt = note.time;
}

/** Whether a site lies in a function, whose traced text then has its id. Gives nothing where the text does not tell. */
function isIn(callee: unknown, { id }: LoadedSite): boolean | undefined {
  const text = textOfFunction(callee);
  return text === undefined || text.includes('[native code]') ? undefined : text.includes(`(${id},`);
}

const namedNote = (name: string | undefined, index: number): Note | undefined => (name ? byName.get(name)?.[index]?.note : undefined);

const isWaiting = (handed: Note | undefined, value: unknown): handed is Note =>
  handed !== undefined && !handed.taken && Object.is(handed.value, value);

/** Whether an argument was passed to the function that `site` lies in. Many methods share a name, so that alone settles nothing. */
function wasPassedTo(handed: Note, site: LoadedSite, isNamed: boolean): boolean | undefined {
  const { path, isMethod } = handed.site.to!;
  if (isNamed && !isMethod) return true;
  return isIn(isMethod && path ? peek(handed.receiver, path.keys[0]) : handed.receiver, site);
}

/** Links the note of a parameter that is `undefined` as its function starts. */
export function takeArgument(note: Note): void {
  const { term, site } = note;
  const named = namedNote(term.callee, term.parameter!);
  const last = latest[term.parameter!];
  const isJustBefore = isWaiting(last, undefined) && last.time > interruptedAt;
  const handed = isJustBefore ? last : isWaiting(named, undefined) && named.site.to!.loose ? named : undefined;
  const isMeant = handed && wasPassedTo(handed, site, handed === named);
  if (!handed || isMeant === false) return;
  handed.taken = true;
  link(note, handed, isMeant === true && (isJustBefore || !handed.site.cell!.varied));
}

/** The latest argument for a parameter, for values that make no note as the function starts. */
export const argumentFor = ({ callee, parameter }: Term): Note | undefined => namedNote(callee, parameter!) ?? latest[parameter!];

export const isOnlyArgumentFor = ({ callee, parameter }: Term, handed: Note): boolean =>
  handed === namedNote(callee, parameter!) && !handed.site.cell!.varied && !handed.site.to!.isMethod;

/** Links the note of a call to the `return` that gave its result. */
export function takeResult(note: Note, values: ArrayLike<unknown>): void {
  const { term, value } = note;
  const named = namedNote(term.callee, RESULT);
  const last = latest[RESULT];
  const isJustBefore = isWaiting(last, value) && last.time >= interruptedAt;
  const handed = isJustBefore ? last : isWaiting(named, value) ? named : undefined;
  if (!handed) return;
  const isMethod = term.path === undefined || term.path.keys.length > 0;
  const isMeant = (handed === named && !isMethod) || isIn(follow(term.path, values), handed.site);
  if (isMeant === false) return;
  handed.taken = true;
  const isOnlyOne = (isJustBefore && term.kind !== 'awaited') || !handed.site.cell!.varied;
  link(note, handed, isMeant === true && isOnlyOne && !handed.site.to!.loose);
}

export const resultFor = ({ callee }: Term): Note | undefined => namedNote(callee, RESULT);

/** Links the note of a property to the `return` of a getter that has just run, if there was one. */
export function takeFromGetter(note: Note): boolean {
  const last = latest[RESULT];
  const isGetter = isWaiting(last, note.value) && last.time >= interruptedAt && last.site.functionName === note.key;
  if (!isGetter) return false;
  last.taken = true;
  link(note, last, false);
  return true;
}
