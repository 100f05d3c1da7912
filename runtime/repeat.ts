/**
 * A poisoned program calls the runtime at every site, millions of times, and nearly always with
 * nothing new. Once a site has been through the full path with the NaNs of some entry, this does
 * the little that is left for each further one, without allocating.
 */
import { CHECKED, CONFINED, ESCAPED, MAX_REDESCRIBED, OPEN, countBirth, isAtRest, settle } from './birth.js';
import type { Birth, Fate, Moment } from './birth.js';
import { CONVERSIONS, MATH_FUNCTIONS } from './built-ins.js';
import { noteLatest } from './infer.js';
import { currentLedger } from './ledger.js';
import type { Entry } from './ledger.js';
import type { Place } from './place.js';
import { settings } from './settings.js';
import { NO_SLOT } from './site.js';
import type { Term } from './site.js';
import { idIn, lastSerial, tagged, tagsAreOn } from './tag.js';

/** What a site does to the NaNs of one entry. */
interface Habit {
  id: number;
  entry: Entry;
  fate: Fate;
  guess: Birth;
}

/** Sets of slots are bits of one integer. */
export interface Routine {
  /** Each operation, and then its operands. */
  operations: number[];
  /** Where a NaN enters the tree: reads, and the results of calls. */
  sources: number;
  habits: Habit[];
  /** The pattern of NaNs last found to be spreads and nothing else. */
  spreading: number;
  /** The last birth, and the pattern of values that gave it. */
  born: (Habit & { nans: number; undefineds: number; strings: number; operands: number }) | undefined;
}

export const MAX_SLOTS = 30;
/** In place of a slot: the NaN is a new one, left in `numbers[0]`. */
export const BORN = MAX_SLOTS;
const MAX_HABITS = 8;
const { clz32 } = Math;

/** The values of the call in hand, as `track` leaves them: the numbers, and which slots hold what. */
export const numbers = new Float64Array(MAX_SLOTS);
export const held = { nans: 0, undefineds: 0, strings: 0, others: 0 };

const bitOf = ({ slot }: Term): number => (slot === NO_SLOT ? 0 : 1 << slot);
const bitsOf = (terms: Term[]): number => terms.reduce((bits, term) => bits | bitOf(term), 0);

function plan(term: Term, routine: Routine): boolean {
  const { kind, name = '', slot, children } = term;
  if (kind === 'constant') return true;
  if (slot === NO_SLOT || slot >= MAX_SLOTS || kind === 'list' || kind === 'each' || kind === 'written') return false;
  if (kind === 'read' || (kind === 'call' && !name)) {
    routine.sources |= bitOf(term);
    return true;
  }
  routine.operations.push(bitOf(term), bitsOf(children));
  return (
    (kind !== 'call' || MATH_FUNCTIONS.includes(name) || CONVERSIONS.includes(name)) && children.every((child) => plan(child, routine))
  );
}

export function routineFor(place: Place): Routine | undefined {
  const routine: Routine = { operations: [], sources: 0, habits: [], spreading: 0, born: undefined };
  return plan(place.root, routine) && !place.deep && place.sink?.kind !== 'drop' && !place.table.settings?.infinity ? routine : undefined;
}

/** Every operation gave NaN exactly where an operand was one: there is no birth, and no leak within the tree. */
function onlySpreads({ operations }: Routine, nans: number): boolean {
  for (let at = 0; at < operations.length; at += 2) if (!(nans & operations[at]) !== !(nans & operations[at + 1])) return false;
  return true;
}

/** Remembers what the full path has just done. */
export function learn(routine: Routine, { place, values, bornNow }: Moment, births: Birth[]): void {
  if (!tagsAreOn() || values.length > MAX_SLOTS + 1) return;
  for (const { entry, letOut } of births) {
    if (!entry || (isAtRest(entry) && !entry.expected)) continue;
    const sink = place.sink?.kind;
    const fate = letOut || sink === 'leak' ? ESCAPED : sink === 'check' ? CHECKED : bornNow && place.confined ? CONFINED : OPEN;
    const habit: Habit = { id: entry.id, entry, fate, guess: { entry, serial: 0, inferred: true } };
    if (!bornNow) {
      if (!routine.habits.some(({ id }) => id === entry.id) && routine.habits.unshift(habit) > MAX_HABITS) routine.habits.pop();
      continue;
    }
    // The types of the operands must settle the cause, which for a power or for text they do not.
    const { kind, name, children } = bornNow.term;
    const operands = bitsOf(children);
    const settled = entry.cause === 'conversion' || (kind !== '**' && name !== 'pow' && !(held.strings & operands));
    const isAlone = bornNow.count === 1 && births.length === 1 && !(held.nans & routine.sources) && !(held.others & operands);
    if (settled && isAlone && entry.count >= MAX_REDESCRIBED && entry.cause !== 'external') {
      routine.born = { ...habit, nans: held.nans, undefineds: held.undefineds & operands, strings: held.strings & operands, operands };
    }
  }
}

function repeatBirth({ born }: Routine): number {
  if (!born || born.nans !== held.nans || settings.mode === 'throw' || settings.mode === 'break') return NO_SLOT;
  const { entry, operands, fate } = born;
  const sameTypes =
    (held.undefineds & operands) === born.undefineds && (held.strings & operands) === born.strings && !(held.others & operands);
  if (!sameTypes || entry.ledger !== currentLedger()) return NO_SLOT;
  const serial = countBirth(entry);
  if (fate) settle(entry, serial, fate);
  noteLatest(born.guess);
  numbers[0] = tagged(entry.id, serial, false);
  return BORN;
}

/** Gives the slot of the NaN that the site's expression is to have, or `NO_SLOT` when the full path is needed. */
export function repeat(routine: Routine): number {
  const { nans } = held;
  if (!(nans & 1) || !settings.tags) return NO_SLOT;
  let sources = nans & routine.sources;
  if (!sources) return repeatBirth(routine);
  if (nans !== routine.spreading) {
    if (!onlySpreads(routine, nans)) return NO_SLOT;
    routine.spreading = nans;
  }
  const { habits } = routine;
  let slot = NO_SLOT;
  // From the last operand to the first, so that the first one's tag goes on, as on the full path.
  while (sources) {
    slot = 31 - clz32(sources);
    sources ^= 1 << slot;
    const id = idIn(numbers[slot]);
    let at = 0;
    while (at < habits.length && habits[at].id !== id) at++;
    if (at === habits.length) return NO_SLOT;
    const { entry, fate, guess } = habits[at];
    if (!entry.escaped) settle(entry, lastSerial(), fate);
    noteLatest(guess);
  }
  return slot;
}
