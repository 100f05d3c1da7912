/** Reads an expression tree back from the values that it held, and finds the births and spreads in it. */
import { birthIn, doubted, nanFor, recordBirth, recordLeak, recordSpread, recordWritten } from './birth.js';
import type { Birth, Visit } from './birth.js';
import { CONVERSIONS, DATE_MAKERS, isBuiltIn } from '../contract/built-ins.js';
import { causeOf, describeBirth, numberFor } from '../values/cause.js';
import type { Operand, Operation } from '../values/cause.js';
import { birthOf, noteInvalidDate } from './dates.js';
import type { Cause } from '../contract/finding.js';
import { infer, inferLoosely, noteSeen } from './infer.js';
import { UNSEEN, follow, inSlot, isInvalidDate, isNaNValue, isObject, lengthOf, nativeName, ownValue } from '../values/inspect.js';
import { textAt } from '../state/loaded-site.js';
import { settings } from '../state/settings.js';
import { NO_SLOT } from '../contract/site.js';
import type { Term } from '../contract/site.js';
import { tagsAreReliable } from './tag.js';

/** A NaN on its way up the tree, and whether an operation that does arithmetic has passed it on. */
interface Carried {
  birth: Birth;
  spread: 'no' | 'contained' | 'yes';
}

const NONE: readonly Carried[] = [];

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
function lastName({ site }: Visit, term: Term): string {
  const key = term.path?.keys[term.path.keys.length - 1];
  return typeof key === 'string' ? key : textAt(site, term);
}

function isNamedProperty({ kind, path }: Term): boolean {
  const key = path?.keys[path.keys.length - 1];
  return kind === 'read' && typeof key === 'string' && isNaNValue(+key);
}

function born(visit: Visit, term: Term, operation: Operation, cause: Cause, operands: Operand[]): Birth {
  return recordBirth(visit, term, cause, () => describeBirth(visit.site, term, operation, cause, operands, visit.values));
}

/** A guess is dropped when it is this term's own earlier birth, or when the NaN comes out of a package that it was not born in. */
function plausible(term: Term, guess: Birth | undefined): Birth | undefined {
  const finding = guess?.finding;
  return finding && (finding.term === term || (term.from && !finding.site.table.files[0][0].includes(`${term.from}/`))) ? undefined : guess;
}

/** The birth of a NaN that enters a tree from outside it. A check alone makes no finding of a stranger. */
export function birthOfRead(visit: Visit, term: Term, value: number | Date): Birth | undefined {
  const known = birthOf(value);
  if (known) return known;
  const { root, sink } = visit.site;
  if (term === root && sink?.kind === 'check') return inferLoosely(lastName(visit, term));
  const birth = plausible(term, infer(lastName(visit, term), !isNamedProperty(term))) ?? doubted(born(visit, term, '', 'external', []));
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
function incoming(visit: Visit, operands: Operand[], datesCount: boolean): Carried[] {
  const nans: Carried[] = [];
  for (const { term, value, index } of operands) {
    if (!term) continue;
    if (index === undefined && term.kind !== 'read') nans.push(...carriedOutOf(visit, term));
    if (!(isNaNValue(value) ? term.kind === 'read' || index !== undefined : datesCount && isInvalidDate(value))) continue;
    const birth = birthOfRead(visit, term, value as number | Date);
    // A long list is mostly one NaN over and over.
    if (birth && (nans.length < 16 || birth.finding !== nans[nans.length - 1].birth.finding)) nans.push({ birth, spread: 'no' });
  }
  return nans;
}

const passOn = (nans: Carried[], contained: boolean): Carried[] =>
  nans.map(({ birth, spread }) => ({ birth, spread: contained && spread !== 'yes' ? 'contained' : 'yes' }));

const fresh = (birth: Birth | undefined): readonly Carried[] => (birth ? [{ birth, spread: 'no' }] : NONE);

const isInfinite = (value: unknown): boolean => value === Infinity || value === -Infinity;

/** An operator, or a built-in function whose ways are known. */
function throughOperation(visit: Visit, term: Term, operation: Operation): readonly Carried[] {
  const result = valueOf(term, visit.values);
  const operands = operandsOf(term, visit.values);
  const poisoned = operation === 'Date' ? isInvalidDate(result) : isNaNValue(result);
  const nans = incoming(visit, operands, poisoned);
  if (!poisoned) {
    // `NaN + "px"` and `NaN ** 0`.
    const inner = term.children.find((child) => child.kind !== 'read' && isNaNValue(valueOf(child, visit.values)));
    for (const nan of nans) recordLeak(visit, land(visit, nan, inner ?? term), leakSpan(term));
    const fromFinite = isInfinite(result) && operands.length > 0 && !operands.some(({ value }) => isInfinite(value) || value === UNSEEN);
    if (fromFinite && settings.infinity && visit.site.table.settings?.infinity) {
      latestInfinity = born(visit, term, operation, 'infinity', operands);
    }
    return NONE;
  }
  const isContained = operation === 'convert' || CONVERSIONS.includes(operation) || DATE_MAKERS.includes(operation);
  if (nans.length > 0) return passOn(nans, isContained);
  // An object's own `valueOf` may have given a NaN.
  const viaObject = operands.some(({ value }) => isObject(value) && numberFor(value) === UNSEEN);
  const handedOn = viaObject && isNaNValue(result) && birthIn(result);
  if (handedOn) return passOn([{ birth: handedOn, spread: 'no' }], isContained);
  if (term.kind === 'call') {
    const wanted = operation === 'pow' || operation === 'atan2' ? 2 : 1;
    while (operands.length < wanted) operands.push({ value: undefined });
    // `Math.max.apply(null, list)` where the list cannot be looked into.
    if (operands.some(({ term: list, value }) => list?.kind === 'list' && value === UNSEEN)) return fresh(birthOfRead(visit, term, NaN));
  }
  const birth = born(visit, term, operation, causeOf(operation, operands), operands);
  return fresh(viaObject ? doubted(birth) : birth);
}

/** An Infinity has no tag, so `isFinite` is taken to be checking the latest one. */
export let latestInfinity: Birth | undefined;

/** A trail knows a step by its span object, and one term can be both a spread and a leak. */
const leakSpans = new WeakMap<Term, Term>();
const leakSpan = (term: Term): Term => leakSpans.get(term) ?? leakSpans.set(term, { ...term }).get(term)!;

/** A date's own method gave NaN: a getter on an Invalid Date, or a setter that has just made it one. */
function throughDate(visit: Visit, term: Term, date: Date): readonly Carried[] {
  const known = birthOf(date);
  if (!lastName(visit, term).startsWith('set') || (known && term.children.length === 0)) {
    const birth = birthOfRead(visit, term, date);
    return birth ? [{ birth, spread: birth.finding?.term === term ? 'no' : 'contained' }] : NONE;
  }
  const operands = operandsOf(term, visit.values);
  const arriving = incoming(visit, operands, true);
  const invalidAlready =
    known && known.finding?.term !== term && operands.every(({ value }) => typeof value === 'number' && !isInfinite(value));
  if (invalidAlready && lastName(visit, term) !== 'setTime') arriving.push({ birth: known, spread: 'no' });
  const nans = arriving.length > 0 ? passOn(arriving, true) : fresh(born(visit, term, 'Date', 'invalid-date', operands));
  noteInvalidDate(date, nans[0].birth);
  return nans;
}

function throughCall(visit: Visit, term: Term): readonly Carried[] {
  const { values } = visit;
  if (term.name) return throughOperation(visit, term, term.name);
  const result = valueOf(term, values);
  if (!isNaNValue(result)) return NONE;
  const native = nativeName(follow(term.path, values));
  const receiver = follow(term.path, values, 1);
  if (isInvalidDate(receiver)) return throughDate(visit, term, receiver);
  if (native && isBuiltIn(native)) return throughOperation(visit, term, native);

  const tagged = birthIn(result);
  if (tagged) return fresh(tagged);
  const operands = operandsOf(term, values);
  const nans = incoming(visit, operands, true);
  // What the callee did with the NaN that it was given is not known.
  if (nans.length > 0) return passOn(nans, true).map((nan) => ({ ...nan, birth: { ...nan.birth, inferred: true } }));

  const name = lastName(visit, term);
  const retrieved = RETRIEVERS.includes(name) || (name.startsWith('get') && receiver === UNSEEN);
  const mayBeOurs = retrieved || !(tagsAreReliable() || native || name.startsWith('char'));
  const guess = plausible(term, mayBeOurs ? infer() : undefined);
  const birth = guess ?? born(visit, term, '', 'external', operands);
  return fresh(guess || (native && !retrieved) ? birth : doubted(birth));
}

/** `list.map(Number)`: each NaN in the result is a birth or a spread of its own, and gets its tag in place. */
function throughEach(visit: Visit, term: Term): void {
  const results = valueOf(term, visit.values) as number[];
  const [list] = term.children;
  const source = valueOf(list, visit.values);
  const readable = lengthOf(source, list.path === undefined) !== undefined;
  const operation = term.name!;
  const length = lengthOf(results, true) ?? 0;
  for (let index = 0; index < length; index++) {
    const result = ownValue(results, index);
    if (!isNaNValue(result)) continue;
    const value = readable ? ownValue(source as object, index) : UNSEEN;
    const operands: Operand[] = [{ term: list, index, value }];
    if (operation === 'parseInt') operands.push({ value: index });
    const earlier = isPoisoned(value) ? birthOfRead(visit, list, value) : birthIn(result);
    const birth = earlier
      ? recordSpread(visit, earlier, term, CONVERSIONS.includes(operation))
      : born(visit, term, operation, causeOf(operation, operands), operands);
    noteSeen(birth, undefined);
    results[index] = nanFor(birth, result);
  }
}

function carriedOutOf(visit: Visit, term: Term): readonly Carried[] {
  switch (term.kind) {
    case 'constant':
    case 'list':
      return NONE;
    case 'written':
      return fresh(recordWritten(visit, term));
    case 'read': {
      const value = valueOf(term, visit.values);
      return isPoisoned(value) ? fresh(birthOfRead(visit, term, value)) : NONE;
    }
    case 'call':
      return throughCall(visit, term);
    case 'each':
      throughEach(visit, term);
      return NONE;
    default:
      return throughOperation(visit, term, term.kind);
  }
}

/** However many operations of a tree passed a NaN on, they are one step: the outermost. */
const land = (visit: Visit, { birth, spread }: Carried, outermost: Term): Birth =>
  spread === 'no' ? birth : recordSpread(visit, birth, outermost, spread === 'contained');

/** Records what happened in the tree of a site, and gives the births of the NaN that came out of it. */
export function evaluate(visit: Visit): Birth[] {
  const { root } = visit.site;
  return carriedOutOf(visit, root).map((nan) => land(visit, nan, root));
}
