/** Words for the program's values. */
import type { Term } from '../contract/site.js';
import { cut } from '../contract/text/cut.js';
import { host } from '../state/host.js';
import { textAt } from '../state/loaded-site.js';
import type { LoadedSite } from '../state/loaded-site.js';
import {
  UNSEEN,
  className,
  follow,
  isNaNValue,
  isObject,
  isOpen,
  keyAt,
  lengthOf,
  ownValue,
  peek,
  timeOf,
  typedArrayName,
} from './inspect.js';

const { isArray } = Array;
const { keys: keysOf } = Object;
const { stringify } = JSON;

const MAX_TEXT = 80;
const MAX_SHOWN = 6;
const MAX_KEYS = 12;

const listOf = (items: string[], total: number): string => items.join(', ') + (total > items.length ? ', …' : '');

export function describeValue(value: unknown, nested = false): string {
  if (value === UNSEEN) return nested ? '…' : 'not known';
  if (typeof value === 'string') return stringify(cut(value, MAX_TEXT));
  if (typeof value === 'bigint') return `${value}n`;
  if (!isObject(value)) return Object.is(value, -0) ? '-0' : cut(String(value), MAX_TEXT);
  if (typeof value === 'function') {
    const name = peek(value, 'name');
    return name && typeof name === 'string' ? `function ${cut(name, MAX_TEXT)}` : 'a function';
  }
  const time = timeOf(value);
  if (time !== undefined) return isNaNValue(time) ? 'Invalid Date' : new Date(time).toISOString();
  const length = lengthOf(value);
  if (length !== undefined) {
    const shown = Array.from({ length: nested ? 0 : Math.min(length, MAX_SHOWN) }, (_, at) => describeValue(ownValue(value, at), true));
    return `${typedArrayName(value) ?? ''}[${nested && length ? '…' : listOf(shown, length)}]`;
  }
  if (!isOpen(value)) return 'an object';
  const name = className(value);
  const prefix = name && name !== 'Object' ? `${cut(name, MAX_TEXT)} ` : '';
  const keys = keysOf(value);
  if (keys.length === 0) return prefix ? `a ${prefix.trim()}` : '{}';
  if (nested) return `${prefix}{…}`;
  const shown = keys.slice(0, MAX_SHOWN).map((key) => `${cut(key, MAX_TEXT)}: ${describeValue(ownValue(value, key), true)}`);
  return `${prefix}{ ${listOf(shown, keys.length)} }`;
}

/** `item.qty` without its last key is `item`, and `rows[i]` is `rows`. */
function splitLastKey(text: string): [holder: string, key: string] {
  let at = text.lastIndexOf('.');
  if (text.endsWith(']') || text.endsWith(']!')) {
    at = text.lastIndexOf(']');
    for (let depth = 1; depth > 0 && at > 0;) depth += { ']': 1, '[': -1 }[text[--at]] ?? 0;
  }
  let end = Math.max(at, 0);
  while ('?.! \n'.includes(text[end - 1])) end--;
  return [text.slice(0, end) || 'its object', text.slice(at + 1, text.lastIndexOf(']'))];
}

/** Why a read gave undefined: what its key was, and what the object does have. */
function missingHint(site: LoadedSite, term: Term, values: ArrayLike<unknown>): string {
  const { path } = term;
  if ((!path && textAt(site, term).endsWith(')')) || term.kind === 'call') return 'the call returned nothing';
  if (!path?.keys.length) return '';
  const last = path.keys.length - 1;
  const [holderText, keyText] = splitLastKey(textAt(site, term));
  const key = keyAt(path, last, values);
  const holder = follow(path, values, 1);
  const length = typeof holder === 'string' ? holder.length : lengthOf(holder);
  const parts = typeof path.keys[last] === 'string' || key === UNSEEN ? [] : [`${keyText} is ${describeValue(key)}`];
  if (length !== undefined) {
    parts.push(`${holderText} has length ${length}`);
  } else if (isOpen(holder)) {
    const keys = keysOf(holder);
    const shown = keys.slice(0, MAX_KEYS).map((each) => cut(each, MAX_TEXT));
    if (keys.includes(key as string)) parts.push(`${holderText} has this property, but no value in it`);
    else parts.push(keys.length ? `${holderText} has: ${listOf(shown, keys.length)}` : `${holderText} has no properties of its own`);
  } else if (holder !== UNSEEN && !isObject(holder)) {
    parts.push(`${holderText} is ${describeValue(holder)}`);
  }
  return parts.join('; ');
}

/** What the user probably did wrong, for an operand that is no number. */
export function hintFor(site: LoadedSite, term: Term, value: unknown, values: ArrayLike<unknown>): string {
  if (value === undefined) return missingHint(site, term, values);
  if (typeof value === 'function') return 'a function that was not called: is () missing?';
  if (typeof value === 'string') {
    if (value.includes('[object Promise]')) return 'a promise was turned into text: is an await missing?';
    if (value.includes('[object ')) return 'an object was turned into text earlier, as + does with one';
    if (value.includes('NaN')) return 'a NaN was turned into text earlier';
    return value.includes('undefined') ? 'undefined was turned into text earlier' : '';
  }
  if (!isObject(value) || (isOpen(value) && isArray(value))) return '';
  return host.isPromise(value) ? 'a promise that was not awaited: is an await missing?' : '';
}
