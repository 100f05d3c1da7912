/** The project's own calls: all of them as text, and the latest ones into packages with their arguments. */
import type { Position, ProjectCall } from '../contract/finding.js';
import { packageAt } from '../contract/report.js';
import { createDecoder } from '../contract/site-codec.js';
import type { SiteTable, Term } from '../contract/site.js';
import type { CallValues, LoadedSite, LoadedTable } from '../state/live-finding.js';
import { locate, offsetOf, textAt } from '../state/loaded-site.js';
import { describeValue } from '../values/describe.js';
import { UNSEEN, isOpen, lengthOf, ownValue, valueOf } from '../values/inspect.js';
import { hasKey } from '../values/missing.js';
import { soon } from './notes.js';

const MAX_TABLES = 2000;
/** A callback may make calls of its own before the package that called it gives birth. */
const MAX_RECENT = 8;
const MAX_SEARCHED = 200;

interface Started {
  json: string;
  read(): SiteTable;
  calls?: Term[];
}

export interface FoundCall {
  table: SiteTable;
  /** Its children are the callee and the arguments. */
  term: Term;
  position: Position & { expression: string };
}

const started: Started[] = [];
/** The latest first. They hold the program's objects, until the running code has ended. */
const recent: { site: LoadedSite; values: ArrayLike<unknown> }[] = [];

export function noteStarted(json: string, read: () => SiteTable): void {
  if (started.push({ json, read }) > MAX_TABLES) started.shift();
}

/** The call that a stack frame is making. */
export function callAt(frame: Position): FoundCall | undefined {
  const name = JSON.stringify(frame.file);
  const file = started.findLast(({ json }) => json.slice(0, json.indexOf('"text":')).includes(name));
  const table = file?.read();
  const offset = table && offsetOf(table, frame);
  if (!table?.calls || offset === undefined) return undefined;
  file!.calls ??= table.calls.split(' ').map((encoded) => createDecoder(encoded, table.strings).term());
  // An engine points at the start of the call, at its last name or at its parenthesis.
  const calleeEnd = ({ children: [callee] }: Term): number => callee.start + callee.length;
  const [term] = file!.calls
    .filter((call) => call.start <= offset && offset <= calleeEnd(call))
    .sort((a, b) => calleeEnd(a) - calleeEnd(b));
  return term && { table, term, position: locate({ table, functionName: frame.function }, term) };
}

export function noteCall(site: LoadedSite, values: ArrayLike<unknown>): void {
  if (recent.length === 0) soon(() => (recent.length = 0));
  if (recent[0]?.site === site) {
    recent[0].values = values;
  } else if (recent.unshift({ site, values }) > MAX_RECENT) recent.pop();
}

/** The file's later calls will go unnoted, and must not be shown with the arguments of these. */
export function forgetCallsOf(table: LoadedTable): void {
  recent.splice(0, Infinity, ...recent.filter(({ site }) => site.table !== table));
}

export const latestCall = (): LoadedSite | undefined => recent[0]?.site;

/** Whether the text was among the arguments of the latest call, and so is only being handed back. */
export const wasGiven = (word: string): boolean =>
  recent.length > 0 && Array.from(recent[0].values).some((value) => typeof value === 'string' && value.includes(word));

/** The object that the latest call passed for a parameter; for a callback of a list's method, an element without `key`. */
export function passedAs({ callee, parameter }: Term, key: string): unknown {
  const call = recent.find(({ site }) => site.root.callee === callee);
  if (!call) return UNSEEN;
  const [first] = call.site.root.children;
  if (first.kind !== 'list') {
    const argument = call.site.root.children.find((child) => child.parameter === parameter);
    return argument ? valueOf(argument, call.values) : UNSEEN;
  }
  const list = valueOf(first, call.values);
  const length = lengthOf(list) ?? 0;
  if (first.parameter !== parameter || length > MAX_SEARCHED) return UNSEEN;
  const lacking = Array.from({ length }, (_, index) => ownValue(list as object, index)).filter((each) => hasKey(each, key) === false);
  // Which of them it is cannot be told, so they must all have the same keys.
  const keysIn = (each: unknown): string => (isOpen(each) ? Object.keys(each).join() : '');
  return lacking.length > 0 && lacking.every((each) => keysIn(each) === keysIn(lacking[0])) ? lacking[0] : UNSEEN;
}

/** Gives a function that words the latest calls as they are now. */
export function recentCalls(): () => CallValues[] {
  const calls = recent.filter(({ site }) => site.root.from !== undefined).map((call) => ({ ...call }));
  return () =>
    calls.map(({ site, values }) => ({
      site,
      arguments: site.root.children.map((term) => ({ text: textAt(site, term), value: describeValue(valueOf(term, values)) })),
    }));
}

/** The call in the nearest of the project's frames. An argument whose value is not known has its text for that. */
export function projectCallIn(frames: Position[], calls: CallValues[]): ProjectCall | undefined {
  const frame = frames.find((each) => packageAt(each) === undefined);
  const found = frame && callAt(frame);
  if (!found) return undefined;
  const { table, term, position } = found;
  const known = calls.find(
    ({ site }) => site.table.text === table.text && site.root.start === term.start && site.root.length === term.length,
  );
  const described = term.children.slice(1).map((argument) => {
    const text = textAt({ table }, argument);
    return known?.arguments.find((each) => each.text === text) ?? { text, value: text };
  });
  return { ...position, arguments: described };
}
