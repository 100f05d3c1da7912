/** Why an operation gave NaN, and what to tell the user about it. */
import { CONVERSIONS, DATE_MAKERS, PAGE_NANS } from '../contract/built-ins.js';
import type { Cause } from '../contract/finding.js';
import type { Term } from '../contract/site.js';
import { cut } from '../contract/text/cut.js';
import { host } from '../state/host.js';
import type { Details, LoadedSite } from '../state/live-finding.js';
import { textAt } from '../state/loaded-site.js';
import { describeValue, hintFor } from './describe.js';
import { UNSEEN, isNaNValue, isObject, lengthOf, nativeName, ownValue, peek, timeOf, valueOf } from './inspect.js';

export interface Operand {
  value: unknown;
  /** Absent for an argument that was left out, or that a built-in such as `map` passed. */
  term?: Term;
  /** For an element of a list: its index. */
  index?: number;
  /** What the user probably did wrong. */
  hint?: string;
}

/** An operator's kind, or the name of a built-in function. */
export type Operation = string;

/** The parts of a finding that tell of the operation itself. */
export type Wording = Pick<Details, 'message' | 'operands' | 'hints'>;

const MAX_OPERANDS = 8;
const WRITTEN = 'This NaN is written in the source.';

/** What a value converts to. `UNSEEN` when that is up to the program's own `valueOf`. */
export function numberFor(value: unknown): number | typeof UNSEEN {
  if (typeof value === 'symbol') return UNSEEN;
  if (!isObject(value)) return Number(value);
  const ordinary =
    peek(value, Symbol.toPrimitive) === undefined && nativeName(peek(value, 'valueOf')) && nativeName(peek(value, 'toString'));
  const length = lengthOf(value);
  if (ordinary && length !== undefined && length < 2) return numberFor(ownValue(value, 0) ?? 0);
  return timeOf(value) ?? (ordinary || typeof value === 'function' ? NaN : UNSEEN);
}

const isConversion = (operation: Operation): boolean => operation === 'convert' || CONVERSIONS.includes(operation);

/** The operand at fault, where a single one is. */
export function culpritAmong(operands: Operand[]): Operand | undefined {
  return (
    operands.find(({ value }) => value === undefined) ??
    operands.find(({ value }) => isNaNValue(numberFor(value))) ??
    operands.find(({ value }) => value !== UNSEEN && numberFor(value) === UNSEEN)
  );
}

export function operandsOf(term: Term, values: ArrayLike<unknown>): Operand[] {
  const operands: Operand[] = [];
  for (const child of term.children) {
    const value = valueOf(child, values);
    const length = child.kind === 'list' ? lengthOf(value, child.path === undefined) : undefined;
    if (length === undefined) operands.push({ term: child, value: child.kind === 'list' ? UNSEEN : value });
    else for (let index = 0; index < length; index++) operands.push({ term: child, index, value: ownValue(value as object, index) });
  }
  return operands;
}

export function causeOf(operation: Operation, operands: Operand[]): Cause {
  if (isConversion(operation)) return 'conversion';
  if (DATE_MAKERS.includes(operation)) return 'invalid-date';
  const culprit = culpritAmong(operands);
  if (culprit) return culprit.value === undefined ? 'undefined' : 'not-numeric';
  if (operation === '**' || operation === 'pow')
    return Math.abs(numberFor(operands[0].value) as number) === 1 && !Number.isFinite(numberFor(operands[1].value))
      ? 'indeterminate'
      : 'domain';
  return operation.length === 1 ? 'indeterminate' : 'domain';
}

function domainRule(operation: Operation): string {
  if (operation === '**' || operation === 'pow') return 'a negative number has no fractional power';
  if (['acos', 'asin', 'atanh'].includes(operation)) return 'it takes numbers from -1 to 1; if rounding is to blame, clamp the argument';
  if (['sin', 'cos', 'tan'].includes(operation)) return 'it takes finite numbers';
  return `it takes no number below ${operation === 'acosh' ? 1 : operation === 'log1p' ? -1 : 0}`;
}

/** @param others The operands that are missing elsewhere in the expression, where a NaN had arrived already. */
export function describeBirth(
  site: LoadedSite,
  term: Term,
  operation: Operation,
  cause: Cause,
  all: Operand[],
  others: Operand[],
): Wording {
  const culprit = culpritAmong(all);
  const operands = all.filter((operand, index) => operand.value !== UNSEEN && (index < MAX_OPERANDS || operand === culprit));
  const label = (operand: Operand): string =>
    operand.term
      ? textAt(site, operand.term) + (operand.index === undefined ? '' : `[${operand.index}]`)
      : `argument ${all.indexOf(operand) + 1}`;
  const hint = (operand: Operand): string => operand.hint ?? hintFor(operand.value);
  const state = (operand: Operand): string => {
    const value = describeValue(operand.value);
    if (operand.term?.kind === 'constant') return value;
    return `${cut(label(operand), 80)} is ${value}${hint(operand) && ` (${hint(operand)})`}`;
  };
  const which = (operand: Operand): string => state(operand) + (operand.term?.kind === 'constant' ? '' : ', which');
  const states = (some: Operand[]): string => some.map(state).join(' and ');
  const variables = operands.filter((operand) => operand.term?.kind !== 'constant');
  const because = variables.length ? `: ${states(variables)}` : '';
  const shown = operands.map(({ value }) => describeValue(value));
  const computed = operation.length < 3 ? shown.join(` ${operation} `) : `Math.${operation}(${shown.join(', ')})`;
  const text = cut(textAt(site, term), 80);

  const messages: Record<Exclude<Cause, 'literal'>, () => string> = {
    undefined: () => `${states(operands.filter(({ value }) => value === undefined))}.`,
    'not-numeric': () => `${which(culprit!)} does not convert to a number.`,
    conversion() {
      const [subject, radix] = operands;
      if (!subject) return `${text} was given something that is not a number.`;
      const inRadix = operation === 'parseInt' && radix?.value !== undefined ? ` in radix ${shown[1]}` : '';
      const mapped = inRadix && term.kind === 'each' ? ' map passes the index as the radix; write (s) => parseInt(s, 10).' : '';
      const reader = operation === 'convert' ? 'unary +' : operation;
      if (subject.term?.kind === 'constant') return `${reader} cannot read ${state(subject)} as a number${inRadix}.`;
      return `${which(subject)} ${reader} cannot read as a number${inRadix}.${mapped}`;
    },
    indeterminate: () => `${computed} has no value${because}.`,
    domain: () =>
      operands.length
        ? `${computed} has no value (${domainRule(operation)})${because}.`
        : `${text} was given something that is not a number.`,
    'invalid-date': () => `${text} is not a valid date${because}.`,
    infinity: () => `${computed} is infinite${because}.`,
    external() {
      const inPage = PAGE_NANS[operation];
      if (inPage) return `${text} is NaN, because ${inPage}.`;
      if (operation === 'charCodeAt') return `${text} reads past the end of the string${because}.`;
      const advice = host.takesFlags?.() ? `--deps ${term.from}` : `The option deps: ['${term.from}']`;
      return (
        `${text} ${term.kind === 'call' ? 'returned' : 'is'} a NaN from code that is not traced${because && ` (${because.slice(2)})`}.` +
        (term.from ? ` ${advice} would look inside.` : '')
      );
    },
  };
  const listed = [...operands, ...others];
  const message = cause === 'literal' ? WRITTEN : messages[cause]();
  return {
    message: others.length > 0 ? `${message} In the same expression: ${states(others)}.` : message,
    operands: listed.map((operand) => ({ text: label(operand), value: describeValue(operand.value) })),
    hints: listed.map(hint),
  };
}
