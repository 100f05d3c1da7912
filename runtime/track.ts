/** The function that traced code calls when one of its inline tests fails. */
import { callListeners, isListening, listenersAreDue, showEscaped } from './announce.js';
import { CONFINED, nanFor, recordCheck, recordLeak, settle } from './birth.js';
import type { Birth, Moment } from './birth.js';
import { birthOf, noteInvalidDate } from './dates.js';
import { evaluate, latestInfinity, valueOf } from './evaluate.js';
import { host } from './host.js';
import { infer, inferLoosely, noteDropped, noteSeen } from './infer.js';
import { UNSEEN, isNaNValue, isObject, isOpen } from './inspect.js';
import { anyEntries, findingOf, root } from './ledger.js';
import type { Entry } from './ledger.js';
import { unpack } from './pack.js';
import type { Place } from './place.js';
import { BORN, MAX_SLOTS, held, learn, numbers, repeat, routineFor } from './repeat.js';
import type { Routine } from './repeat.js';
import { findNaNs } from './scan.js';
import { settings, suggest } from './settings.js';
import { decodeSite } from './site-codec.js';
import { NO_SLOT } from './site.js';
import type { SiteTable, Track } from './site.js';
import { tagsAreReliable } from './tag.js';

const { parse } = JSON;
const { apply } = Reflect;

/** How many values inside the argument of `JSON.stringify` and its kin are looked at. */
const MAX_DEEP = 100_000;

/** After this many calls in one go, the console stops waiting for the task to end. */
const PATIENCE = 2 ** 22;

let busy = false;
let calls = 0;

/** The births of the NaNs inside the value of a site. */
function birthsInside({ place, values }: Moment): Birth[] {
  const births: Birth[] = [];
  const checking = place.sink!.kind === 'check';
  findNaNs(valueOf(place.root, values), { enters: isOpen, collections: place.sink!.kind === 'drop', limit: MAX_DEEP }, (nan) => {
    const birth = birthOf(nan) ?? (checking ? inferLoosely() : infer());
    if (birth) births.push(birth);
  });
  return births;
}

/** A list that is being checked, but cannot be looked into, is taken to hold the latest NaNs. */
function checkUnseenList(moment: Moment): void {
  const birth = inferLoosely();
  for (let left = birth?.entry?.unchecked ?? 0; left > 0; left--) recordCheck(moment, birth!, moment.place.sink!);
}

function birthsAt(moment: Moment): Birth[] {
  const { place, values } = moment;
  const value = valueOf(place.root, values);
  if (place.deep) {
    if (place.root.kind === 'each') evaluate(moment);
    if (!anyEntries()) return [];
    if (place.sink!.kind === 'check' && !isOpen(value) && (value === UNSEEN || isObject(value))) checkUnseenList(moment);
    return birthsInside(moment);
  }
  // `a.b.toFixed()` gave "NaN", but `a.b` is behind a getter.
  const births = value === UNSEEN ? [infer()].filter((birth) => birth !== undefined) : evaluate(moment);
  return latestInfinity && (value === Infinity || value === -Infinity) ? [latestInfinity] : births;
}

function record(moment: Moment, result: unknown, routine: Routine | undefined): unknown {
  const { place } = moment;
  const { sink, root: term } = place;
  const births = birthsAt(moment);
  for (const birth of births) {
    if (sink?.kind === 'check') recordCheck(moment, birth, sink);
    else if (sink?.kind === 'leak' && birth !== latestInfinity) recordLeak(moment, birth, sink);
    else if (place.confined && tagsAreReliable() && birth.entry?.term === moment.bornNow?.term && birth.entry)
      settle(birth.entry, birth.serial, CONFINED);
  }
  if (routine) learn(routine, moment, births);
  const [birth] = births;
  if (!birth || birth === latestInfinity) return result;
  if (place.bare || sink?.kind === 'drop') noteDropped(birth);
  else noteSeen(birth, place.target);
  if (term.slot !== 0 || place.deep) return result;
  if (isObject(result)) noteInvalidDate(result, birth);
  return isNaNValue(result) && !place.bare && settings.tags ? nanFor(birth, result) : result;
}

const stoppedFor = new WeakSet<Entry>();

function stop(entry: Entry, track: Track): void {
  if (entry.ledger?.purpose !== root.purpose && !entry.ledger?.stops) return;
  if (settings.mode === 'throw') throw host.errorFor(host.copyOut([findingOf(entry)]), track);
  if (settings.mode !== 'break' || stoppedFor.has(entry)) return;
  stoppedFor.add(entry);
  host.prepareToBreak?.(findingOf(entry));
  // nantrace has paused at the birth of a NaN. The first frame of your own code is its origin.
  // eslint-disable-next-line no-debugger
  debugger;
}

/**
 * Reads the site table of one file.
 * @param throughHelper The first call comes by way of the function that holds the table.
 */
export function createTrack(packed: string, throughHelper: boolean): Track {
  const table = parse(unpack(packed)) as SiteTable;
  const encoded = table.sites.split(' ');
  const places: (Place | undefined)[] = new Array<undefined>(encoded.length).fill(undefined);
  const routines: (Routine | undefined)[] = new Array<undefined>(encoded.length).fill(undefined);
  if (table.settings) {
    suggest(table.settings);
    host.adopt?.(table.settings);
  }

  function trackSlowly(siteId: number, given: unknown): unknown {
    const depth = throughHelper ? 2 : 1;
    throughHelper = false;
    if (busy || isListening() || siteId < 0) return given;
    const index = siteId < encoded.length ? siteId : table.stableIds![siteId];
    const routine = routines[siteId];
    let result = given;
    let moment: Moment;
    busy = true;
    try {
      if (!places[index]) routines[index] = routineFor((places[index] = { ...decodeSite(encoded[index], table.strings), table }));
      moment = { place: places[index]!, values: arguments, track, depth, stopFor: undefined, bornNow: undefined };
      result = record(moment, result, routine);
      busy = false;
      if (calls >= PATIENCE) showEscaped();
      calls = (calls % PATIENCE) + 1;
      callListeners();
    } catch {
      // Near the end of the stack, or under broken built-ins, a finding is lost but the program runs on.
      busy = false;
      return result;
    }
    if (moment.stopFor) stop(moment.stopFor, track);
    return result;
  }

  // V8 makes no arguments object for a function that only indexes it, or only passes it on.
  function trackQuickly(siteId: number, given: unknown): unknown {
    const routine = siteId < routines.length ? routines[siteId] : undefined;
    const count = arguments.length - 1;
    if (!routine || count > MAX_SLOTS || busy || isListening()) return undefined;
    let nans = 0;
    let undefineds = 0;
    let strings = 0;
    let others = 0;
    for (let slot = 0; slot < count; slot++) {
      const value: unknown = arguments[slot + 1];
      if (typeof value !== 'number') {
        if (value === undefined) undefineds |= 1 << slot;
        else if (typeof value === 'string') strings |= 1 << slot;
        else others |= 1 << slot;
      } else if (value !== value) {
        nans |= 1 << slot;
        numbers[slot] = value;
      }
    }
    held.nans = nans;
    held.undefineds = undefineds;
    held.strings = strings;
    held.others = others;
    const slot = ++calls < PATIENCE ? repeat(routine) : NO_SLOT;
    if (slot === NO_SLOT) return undefined;
    const nan = slot === 0 ? given : slot === BORN ? numbers[0] : (arguments[slot + 1] as unknown);
    if (listenersAreDue()) callListeners();
    return nan;
  }

  function track(): unknown {
    return apply(trackQuickly, undefined, arguments) ?? apply(trackSlowly, undefined, arguments);
  }
  return track;
}
