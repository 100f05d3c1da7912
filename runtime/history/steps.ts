/** Puts a chain of notes into words. */
import type { HistoryStep } from '../contract/finding.js';
import type { Span } from '../contract/site.js';
import type { CapturedStack, Details, Note } from '../state/live-finding.js';
import { locate, textAt } from '../state/loaded-site.js';
import { describeValue } from '../values/describe.js';
import { UNSEEN, isInfinite, isNaNValue, isOpen, peek, typedArrayName, valueOf } from '../values/inspect.js';
import { hasKey, splitLastKey, whyMissing, whyNotInMap } from '../values/missing.js';
import type { Read } from '../values/missing.js';
import { leavesOf, statesOf } from './computed.js';
import { holderOf } from './notes.js';
import { callAt } from './project-calls.js';

type Steps = Details['history'];

function readOf(note: Note): Read {
  const { site, term, key } = note;
  const holder = holderOf(note);
  if (term.kind === 'part') {
    const [whole] = term.children;
    return { holder, key, holderText: whole.name ?? textAt(site, whole), keyText: undefined };
  }
  const text = textAt(site, term);
  if (term.callee !== undefined) {
    const [argument] = term.children;
    const keyText = argument.kind === 'constant' ? undefined : textAt(site, argument);
    return { holder, key, holderText: splitLastKey(text.slice(0, argument.start - term.start).replace(/\(\s*$/, ''))[0], keyText };
  }
  const [holderText, keyText] = splitLastKey(text);
  const { keys } = term.path!;
  return { holder, key, holderText, keyText: typeof keys[keys.length - 1] === 'string' ? undefined : keyText };
}

const isCall = ({ term }: Note): boolean => term.callee !== undefined && term.parameter === undefined;

/** A store into some object tells nothing about a holder that has no such key. */
function sourceOf(note: Note): Note | undefined {
  if (note.value !== undefined || note.key === UNSEEN) return note.from;
  const isMissing = isCall(note) ? whyNotInMap(readOf(note)) !== undefined : hasKey(holderOf(note), note.key) === false;
  return isMissing ? undefined : note.from;
}

/** A list's own methods move its elements unseen, and a getter need not give what its setter was given. */
function isSure(note: Note): boolean {
  const holder = holderOf(note);
  if (!note.sure || note.key === UNSEEN || isCall(note)) return note.sure;
  const isElement = !isNaNValue(Number(String(note.key)));
  return isElement ? typedArrayName(holder) !== undefined : !isOpen(holder) || peek(holder, note.key) !== UNSEEN;
}

/** What there is to say where a chain ends. */
export function endOf(note: Note): string {
  const { site, term, value, inputs } = note;
  if (sourceOf(note)) return '';
  if (inputs) {
    const states = statesOf(site, [...term.children.filter(({ kind }) => kind !== 'constant'), ...leavesOf(term)], inputs);
    const result = valueOf(term, inputs);
    if (!isInfinite(result)) return `${describeValue(result)} is too large for a Float32Array`;
    const ofNothing = (term.name === 'min' || term.name === 'max') && term.children.every(({ kind }) => kind === 'list');
    return ofNothing ? `Math.${term.name} of no numbers is ${describeValue(value)}` : states;
  }
  // `a = b = Infinity` does not show what `a` gets at a glance.
  if (value !== undefined)
    return term.name && textAt(site, term).includes('=') && site.target ? `${site.target} = ${describeValue(value)}` : '';
  if (isCall(note)) return (note.key !== UNSEEN && whyNotInMap(readOf(note))) || `${term.callee || 'the call'} returned nothing`;
  if (!term.path?.keys.length) return '';
  const read = readOf(note);
  return whyMissing(read) || (term.kind === 'part' ? `${read.holderText} has no value for ${String(read.key)}` : '');
}

/** What there is to say of an operand that is `undefined`, beside its history. */
export function hintOf(note: Note): string {
  if (isCall(note) && note.key === UNSEEN) return note.from ? '' : 'the call returned nothing';
  const isComputed = !isCall(note) && typeof note.term.path?.keys.at(-1) === 'number';
  return isComputed ? whyMissing(readOf(note)) : endOf(note);
}

const stepAt = (note: Note, span: Span, remark: string, inferred: boolean): HistoryStep => ({
  ...locate(note.site, span),
  value: describeValue(note.value),
  ...(remark && { note: remark }),
  ...(inferred && { inferred: true }),
});

/** The call that left a parameter out, if the stack shows one. */
function leavingOut({ site, term }: Note, stack: CapturedStack | undefined, inferred: boolean): HistoryStep | undefined {
  const [caller] = stack?.frames() ?? [];
  const call = caller && callAt(caller);
  if (!call) return undefined;
  const [callee, ...given] = call.term.children;
  if (given.length > term.parameter! || given.some(({ kind }) => kind === 'list')) return undefined;
  // A built-in such as `map` has no frame, and passes arguments of its own.
  const calleeText = textAt({ table: call.table }, callee);
  const isNamed = Boolean(term.callee) && calleeText.endsWith(term.callee!);
  if (!isNamed && /\.\w+$/.test(calleeText)) return undefined;
  const note = `argument ${term.parameter! + 1}, ${textAt(site, term)}, is missing`;
  // Under another name it may be a bound function, which has arguments of its own.
  return { ...call.position, note, ...((inferred || !isNamed) && { inferred: true }) };
}

/** The function that this gives outlives the task, so it holds nothing but the note. */
const parameterStep = (note: Note, stack: CapturedStack | undefined, inferred: boolean) => (): HistoryStep =>
  leavingOut(note, stack, inferred) ?? stepAt(note, note.term, 'it is undefined as the function starts', inferred);

/** @param callers Those of the function that the first note was made in. */
export function stepsOf(first: Note, callers: CapturedStack | undefined): Steps {
  const steps: Steps = [];
  let inferred = false;
  let isInFirstFunction = true;
  for (let note: Note | undefined = first; note; inferred ||= !isSure(note), note = sourceOf(note)) {
    const { term, span, site } = note;
    isInFirstFunction &&= site.table === first.site.table && site.functionId === first.site.functionId;
    if (term.kind === 'parameter' && !note.from) {
      const stack = note.stack ?? (isInFirstFunction ? callers : undefined);
      return [...steps, parameterStep(note, stack, inferred)];
    }
    const remark = note === first && !note.inputs ? '' : endOf(note);
    if (span || (remark && note !== first)) steps.push(stepAt(note, span ?? term, remark, inferred));
    const isUnset = note.value === undefined && !note.from && term.via?.children.length === 0;
    if (isUnset)
      steps.push(
        stepAt(note, term.via!, 'it is declared without a value', inferred || term.trust === 'partial' || site.table.pausedUntil > 0),
      );
  }
  return steps;
}

/** The mistake that a chain ends at, as a text that is the same for all the chains that end there. */
export function mistakeOf(first: Note): { clue: string; holder: unknown } {
  let note = first;
  for (let source = sourceOf(note); source; source = sourceOf(note)) note = source;
  const { file, line, column, expression } = locate(note.site, note.term);
  return { clue: `${file}:${line}:${column}:${expression}`, holder: note.value === undefined ? holderOf(note) : UNSEEN };
}
