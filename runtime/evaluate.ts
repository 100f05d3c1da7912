/** Reads an expression tree back from the values that it held, and finds the births and spreads in it. */
import { birthIn, doubted, nanFor, recordBirth, recordLeak, recordSpread, recordWritten } from './birth.js';
import type { Birth, Moment } from './birth.js';
import { CONVERSIONS, DATE_MAKERS, isBuiltIn } from './built-ins.js';
import { causeOf, describeBirth, numberFor } from './cause.js';
import type { Operand, Operation } from './cause.js';
import { birthOf, noteInvalidDate } from './dates.js';
import type { Cause } from './finding.js';
import { infer, inferLoosely, noteSeen } from './infer.js';
import { UNSEEN, follow, inSlot, isInvalidDate, isNaNValue, isObject, lengthOf, nativeName, ownValue } from './inspect.js';
import { textAt } from './place.js';
import { settings } from './settings.js';
import { NO_SLOT } from './site.js';
import type { Term } from './site.js';
import { tagsAreReliable } from './tag.js';

/** A NaN on its way up the tree, and whether an operation that does arithmetic has passed it on. */
interface Flow {
  birth: Birth;
  spread: 'no' | 'contained' | 'yes';
}

const NONE: readonly Flow[] = [];

/** Built-in methods that only hand back what they were given to keep. */
const RETRIEVERS = ['at', 'pop', 'shift', 'find', 'findLast', 'get', 'reduce', 'reduceRight', 'call', 'apply', 'valueOf'];

export function valueOf(term: Term, values: ArrayLike<unknown>): unknown {
  if (term.slot !== NO_SLOT) return inSlot(term.slot, values);
  if (term.kind !== 'constant') return follow(term.path, values);
  const name = term.name!;
  return name[0] === '"' ? name.slice(1) : +name;
}

export const isPoisoned = (value: unknown): value is number | Date => isNaNValue(value) || isInvalidDate(value);

/** The last name in what is read or called: `y` for `body.position.y`. */
function lastName({ place }: Moment, term: Term): string {
  const key = term.path?.keys[term.path.keys.length - 1];
  return typeof key === 'string' ? key : textAt(place, term);
}

function isNamedProperty({ kind, path }: Term): boolean {
  const key = path?.keys[path.keys.length - 1];
  return kind === 'read' && typeof key === 'string' && isNaNValue(+key);
}

function born(moment: Moment, term: Term, operation: Operation, cause: Cause, operands: Operand[]): Birth {
  return recordBirth(moment, term, cause, () => describeBirth(moment.place, term, operation, cause, operands, moment.values));
}

/** A guess is dropped when it is this term's own earlier birth, or when the NaN comes out of a package that it was not born in. */
function plausible(term: Term, guess: Birth | undefined): Birth | undefined {
  const entry = guess?.entry;
  return entry && (entry.term === term || (term.from && !entry.place.table.files[0][0].includes(`${term.from}/`))) ? undefined : guess;
}

/** The birth of a NaN that enters a tree from outside it. A check alone makes no finding of a stranger. */
export function birthOfRead(moment: Moment, term: Term, value: number | Date): Birth | undefined {
  const known = birthOf(value);
  if (known) return known;
  const { root, sink } = moment.place;
  if (term === root && sink?.kind === 'check') return inferLoosely(lastName(moment, term));
  const birth = plausible(term, infer(lastName(moment, term), !isNamedProperty(term))) ?? doubted(born(moment, term, '', 'external', []));
  if (isObject(value)) noteInvalidDate(value, birth);
  return birth;
}

function operandsOf(term: Term, values: ArrayLike<unknown>): Operand[] {
  const operands: Operand[] = [];
  for (const child of term.children) {
    const value = valueOf(child, values);
    const length = child.kind === 'list' ? lengthOf(value, child.path === undefined) : undefined;
    if (length === undefined) operands.push({ term: child, value: child.kind === 'list' ? UNSEEN : value });
    else for (let index = 0; index < length; index++) operands.push({ term: child, index, value: ownValue(value as object, index) });
  }
  return operands;
}

/** The NaNs among the operands. A Date counts only where the operation takes it as a number. */
function incoming(moment: Moment, operands: Operand[], datesCount: boolean): Flow[] {
  const flows: Flow[] = [];
  for (const { term, value, index } of operands) {
    if (!term) continue;
    if (index === undefined && term.kind !== 'read') flows.push(...flowsOutOf(moment, term));
    if (!(isNaNValue(value) ? term.kind === 'read' || index !== undefined : datesCount && isInvalidDate(value))) continue;
    const birth = birthOfRead(moment, term, value as number | Date);
    // A long list is mostly one NaN over and over.
    if (birth && (flows.length < 16 || birth.entry !== flows[flows.length - 1].birth.entry)) flows.push({ birth, spread: 'no' });
  }
  return flows;
}

const passOn = (flows: Flow[], contained: boolean): Flow[] =>
  flows.map(({ birth, spread }) => ({ birth, spread: contained && spread !== 'yes' ? 'contained' : 'yes' }));

const fresh = (birth: Birth | undefined): readonly Flow[] => (birth ? [{ birth, spread: 'no' }] : NONE);

const isInfinite = (value: unknown): boolean => value === Infinity || value === -Infinity;

/** An operator, or a built-in function whose ways are known. */
function throughOperation(moment: Moment, term: Term, operation: Operation): readonly Flow[] {
  const result = valueOf(term, moment.values);
  const operands = operandsOf(term, moment.values);
  const poisoned = operation === 'Date' ? isInvalidDate(result) : isNaNValue(result);
  const flows = incoming(moment, operands, poisoned);
  if (!poisoned) {
    // `NaN + "px"` and `NaN ** 0`.
    const inner = term.children.find((child) => child.kind !== 'read' && isNaNValue(valueOf(child, moment.values)));
    for (const flow of flows) recordLeak(moment, land(moment, flow, inner ?? term), leakSpan(term));
    const fromFinite = isInfinite(result) && operands.length > 0 && !operands.some(({ value }) => isInfinite(value) || value === UNSEEN);
    if (fromFinite && settings.infinity && moment.place.table.settings?.infinity) {
      latestInfinity = born(moment, term, operation, 'infinity', operands);
    }
    return NONE;
  }
  const isContained = operation === 'convert' || CONVERSIONS.includes(operation) || DATE_MAKERS.includes(operation);
  if (flows.length > 0) return passOn(flows, isContained);
  // An object's own `valueOf` may have given a NaN.
  const viaObject = operands.some(({ value }) => isObject(value) && numberFor(value) === UNSEEN);
  const handedOn = viaObject && isNaNValue(result) && birthIn(result);
  if (handedOn) return passOn([{ birth: handedOn, spread: 'no' }], isContained);
  if (term.kind === 'call') {
    const wanted = operation === 'pow' || operation === 'atan2' ? 2 : 1;
    while (operands.length < wanted) operands.push({ value: undefined });
    // `Math.max.apply(null, list)` where the list cannot be looked into.
    if (operands.some(({ term: list, value }) => list?.kind === 'list' && value === UNSEEN)) return fresh(birthOfRead(moment, term, NaN));
  }
  const birth = born(moment, term, operation, causeOf(operation, operands), operands);
  return fresh(viaObject ? doubted(birth) : birth);
}

/** An Infinity has no tag, so `isFinite` is taken to be checking the latest one. */
export let latestInfinity: Birth | undefined;

/** A trail knows a step by its span object, and one term can be both a spread and a leak. */
const leakSpans = new WeakMap<Term, Term>();
const leakSpan = (term: Term): Term => leakSpans.get(term) ?? leakSpans.set(term, { ...term }).get(term)!;

/** A date's own method gave NaN: a getter on an Invalid Date, or a setter that has just made it one. */
function throughDate(moment: Moment, term: Term, date: Date): readonly Flow[] {
  const known = birthOf(date);
  if (!lastName(moment, term).startsWith('set') || (known && term.children.length === 0)) {
    const birth = birthOfRead(moment, term, date);
    return birth ? [{ birth, spread: birth.entry?.term === term ? 'no' : 'contained' }] : NONE;
  }
  const operands = operandsOf(term, moment.values);
  const arriving = incoming(moment, operands, true);
  const invalidAlready =
    known && known.entry?.term !== term && operands.every(({ value }) => typeof value === 'number' && !isInfinite(value));
  if (invalidAlready && lastName(moment, term) !== 'setTime') arriving.push({ birth: known, spread: 'no' });
  const flows = arriving.length > 0 ? passOn(arriving, true) : fresh(born(moment, term, 'Date', 'invalid-date', operands));
  noteInvalidDate(date, flows[0].birth);
  return flows;
}

function throughCall(moment: Moment, term: Term): readonly Flow[] {
  const { values } = moment;
  if (term.name) return throughOperation(moment, term, term.name);
  const result = valueOf(term, values);
  if (!isNaNValue(result)) return NONE;
  const native = nativeName(follow(term.path, values));
  const receiver = follow(term.path, values, 1);
  if (isInvalidDate(receiver)) return throughDate(moment, term, receiver);
  if (native && isBuiltIn(native)) return throughOperation(moment, term, native);

  const tagged = birthIn(result);
  if (tagged) return fresh(tagged);
  const operands = operandsOf(term, values);
  const flows = incoming(moment, operands, true);
  // What the callee did with the NaN that it was given is not known.
  if (flows.length > 0) return passOn(flows, true).map((flow) => ({ ...flow, birth: { ...flow.birth, inferred: true } }));

  const name = lastName(moment, term);
  const retrieved = RETRIEVERS.includes(name) || (name.startsWith('get') && receiver === UNSEEN);
  const mayBeOurs = retrieved || !(tagsAreReliable() || native || name.startsWith('char'));
  const guess = plausible(term, mayBeOurs ? infer() : undefined);
  const birth = guess ?? born(moment, term, '', 'external', operands);
  return fresh(guess || (native && !retrieved) ? birth : doubted(birth));
}

/** `list.map(Number)`: each NaN in the result is a birth or a spread of its own, and gets its tag in place. */
function throughEach(moment: Moment, term: Term): void {
  const results = valueOf(term, moment.values) as number[];
  const [list] = term.children;
  const source = valueOf(list, moment.values);
  const readable = lengthOf(source, list.path === undefined) !== undefined;
  const operation = term.name!;
  const length = lengthOf(results, true) ?? 0;
  for (let index = 0; index < length; index++) {
    const result = ownValue(results, index);
    if (!isNaNValue(result)) continue;
    const value = readable ? ownValue(source as object, index) : UNSEEN;
    const operands: Operand[] = [{ term: list, index, value }];
    if (operation === 'parseInt') operands.push({ value: index });
    const earlier = isPoisoned(value) ? birthOfRead(moment, list, value) : birthIn(result);
    const birth = earlier
      ? recordSpread(moment, earlier, term, CONVERSIONS.includes(operation))
      : born(moment, term, operation, causeOf(operation, operands), operands);
    noteSeen(birth, undefined);
    results[index] = nanFor(birth, result);
  }
}

function flowsOutOf(moment: Moment, term: Term): readonly Flow[] {
  switch (term.kind) {
    case 'constant':
    case 'list':
      return NONE;
    case 'written':
      return fresh(recordWritten(moment, term));
    case 'read': {
      const value = valueOf(term, moment.values);
      return isPoisoned(value) ? fresh(birthOfRead(moment, term, value)) : NONE;
    }
    case 'call':
      return throughCall(moment, term);
    case 'each':
      throughEach(moment, term);
      return NONE;
    default:
      return throughOperation(moment, term, term.kind);
  }
}

/** However many operations of a tree passed a NaN on, they are one step: the outermost. */
const land = (moment: Moment, { birth, spread }: Flow, outermost: Term): Birth =>
  spread === 'no' ? birth : recordSpread(moment, birth, outermost, spread === 'contained');

/** Records what happened in the tree of a site, and gives the births of the NaN that came out of it. */
export function evaluate(moment: Moment): Birth[] {
  const { root } = moment.place;
  return flowsOutOf(moment, root).map((flow) => land(moment, flow, root));
}
