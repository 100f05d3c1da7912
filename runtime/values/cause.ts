/** Why an operation gave NaN, and what to tell the user about it. */
import { CONVERSIONS, DATE_MAKERS } from '../contract/built-ins.js';
import type { Cause } from '../contract/finding.js';
import type { Term } from '../contract/site.js';
import { cut } from '../contract/text/cut.js';
import type { Details } from '../state/live-finding.js';
import { textAt } from '../state/loaded-site.js';
import type { LoadedSite } from '../state/loaded-site.js';
import { describeValue, hintFor } from './describe.js';
import { UNSEEN, isNaNValue, isObject, lengthOf, nativeName, ownValue, peek, timeOf } from './inspect.js';

export interface Operand {
  value: unknown;
  /** Absent for an argument that was left out, or that a built-in such as `map` passed. */
  term?: Term;
  /** For an element of a list: its index. */
  index?: number;
}

/** An operator's kind, or the name of a built-in function. */
export type Operation = string;

const MAX_OPERANDS = 8;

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
function culpritAmong(operands: Operand[]): Operand | undefined {
  return (
    operands.find(({ value }) => value === undefined) ??
    operands.find(({ value }) => isNaNValue(numberFor(value))) ??
    operands.find(({ value }) => value !== UNSEEN && numberFor(value) === UNSEEN)
  );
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

export function describeBirth(
  site: LoadedSite,
  term: Term,
  operation: Operation,
  cause: Cause,
  all: Operand[],
  values: ArrayLike<unknown>,
): Details {
  const culprit = culpritAmong(all);
  const operands = all.filter((operand, index) => operand.value !== UNSEEN && (index < MAX_OPERANDS || operand === culprit));
  const label = (operand: Operand): string =>
    operand.term
      ? textAt(site, operand.term) + (operand.index === undefined ? '' : `[${operand.index}]`)
      : `argument ${all.indexOf(operand) + 1}`;
  const hint = ({ term: read, value, index }: Operand): string =>
    read && (index === undefined || value !== undefined) ? hintFor(site, read, value, values) : '';
  const state = (operand: Operand): string => {
    const value = describeValue(operand.value);
    const subject = operand.term?.kind === 'constant' ? 'the operand' : cut(label(operand), 80);
    return `${subject} is ${value}${hint(operand) && ` (${hint(operand)})`}`;
  };
  const states = (which: Operand[]): string => which.map(state).join(' and ');
  const variables = operands.filter((operand) => operand.term?.kind !== 'constant');
  const because = variables.length ? `: ${states(variables)}` : '';
  const shown = operands.map(({ value }) => describeValue(value));
  const computed = operation.length < 3 ? shown.join(` ${operation} `) : `Math.${operation}(${shown.join(', ')})`;
  const text = cut(textAt(site, term), 80);

  const messages: Record<Exclude<Cause, 'literal'>, () => string> = {
    undefined: () => `${state(culprit!)}.`,
    'not-numeric': () => `${state(culprit!)}, which does not convert to a number.`,
    conversion() {
      const [subject, radix] = operands;
      if (!subject) return `${text} was given something that is not a number.`;
      const inRadix = operation === 'parseInt' && radix?.value !== undefined ? ` in radix ${shown[1]}` : '';
      const mapped = inRadix && term.kind === 'each' ? ' map passes the index as the radix; write (s) => parseInt(s, 10).' : '';
      return `${state(subject)}, which ${operation === 'convert' ? 'unary +' : operation} cannot read as a number${inRadix}.${mapped}`;
    },
    indeterminate() {
      const infinite = operands.some(({ value }) => value === Infinity || value === -Infinity);
      const advice = infinite && !site.table.settings?.infinity ? ' Run with --infinity to see where the Infinity was born.' : '';
      return `${computed} has no value${because}.${advice}`;
    },
    domain: () =>
      operands.length
        ? `${computed} has no value (${domainRule(operation)})${because}.`
        : `${text} was given something that is not a number.`,
    'invalid-date': () => `${text} is not a valid date${operands.length ? `: ${states(operands)}` : ''}.`,
    infinity: () => `${computed} is infinite${because}.`,
    external: () =>
      `${text} ${term.kind === 'call' ? 'returned' : 'is'} a NaN from code that is not traced${because && ` (${because.slice(2)})`}.` +
      (term.from ? ` --deps ${term.from} would look inside.` : ''),
  };
  return {
    message: messages[cause as keyof typeof messages](),
    operands: operands.map((operand, index) => ({ text: label(operand), value: shown[index] })),
    hints: operands.map(hint),
  };
}
