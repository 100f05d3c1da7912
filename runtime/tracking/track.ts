/** The function that traced code calls when one of its inline tests fails. */
import { decodeSite } from '../contract/site-codec.js';
import { NO_SLOT } from '../contract/site.js';
import type { SiteTable, Track } from '../contract/site.js';
import { fateAtSink } from '../contract/verdict.js';
import { host } from '../state/host.js';
import type { LiveFinding } from '../state/live-finding.js';
import type { LoadedSite } from '../state/loaded-site.js';
import { settings, suggest } from '../state/settings.js';
import { UNSEEN, isNaNValue, isObject, isOpen } from '../values/inspect.js';
import { findNaNs } from '../values/scan.js';
import { callListeners, isListening, listenersAreDue, showEscaped } from './announce.js';
import { nanFor, recordCheck, recordLeak, settle } from './birth.js';
import type { Birth, Visit } from './birth.js';
import { birthOf, noteInvalidDate } from './dates.js';
import { evaluate, latestInfinity, valueOf } from './evaluate.js';
import { infer, inferLoosely, noteDropped, noteSeen } from './infer.js';
import { accept, anyFindings, isAccepted, root, snapshotOf } from './ledger.js';
import { BORN, MAX_SLOTS, held, learn, numbers, repeat, shortPathFor } from './short-path.js';
import type { ShortPath } from './short-path.js';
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
function birthsInside({ site, values }: Visit): Birth[] {
  const births: Birth[] = [];
  const checking = site.sink!.kind === 'check';
  findNaNs(valueOf(site.root, values), { enters: isOpen, collections: site.sink!.kind === 'drop', limit: MAX_DEEP }, (nan) => {
    const birth = birthOf(nan) ?? (checking ? inferLoosely() : infer());
    if (birth) births.push(birth);
  });
  return births;
}

/** A list that is being checked, but cannot be looked into, is taken to hold the latest NaNs. */
function checkUnseenList(visit: Visit): void {
  const birth = inferLoosely();
  for (let left = birth?.finding?.unchecked ?? 0; left > 0; left--) recordCheck(visit, birth!, visit.site.sink!);
}

function birthsAt(visit: Visit): Birth[] {
  const { site, values } = visit;
  const value = valueOf(site.root, values);
  if (site.deep) {
    if (site.root.kind === 'each') evaluate(visit);
    if (!anyFindings()) return [];
    if (site.sink!.kind === 'check' && !isOpen(value) && (value === UNSEEN || isObject(value))) checkUnseenList(visit);
    return birthsInside(visit);
  }
  // `a.b.toFixed()` gave "NaN", but `a.b` is behind a getter.
  const births = value === UNSEEN ? [infer()].filter((birth) => birth !== undefined) : evaluate(visit);
  return latestInfinity && (value === Infinity || value === -Infinity) ? [latestInfinity] : births;
}

function record(visit: Visit, result: unknown, shortPath: ShortPath | undefined): unknown {
  const { site } = visit;
  const { sink, root: term } = site;
  const births = birthsAt(visit);
  for (const birth of births) {
    if (sink?.kind === 'check') recordCheck(visit, birth, sink);
    else if (sink?.kind === 'leak' && birth !== latestInfinity) recordLeak(visit, birth, sink);
    else if (site.confined && tagsAreReliable() && birth.finding?.term === visit.bornNow?.term && birth.finding)
      settle(birth.finding, birth.serial, fateAtSink(undefined, true));
  }
  if (shortPath) learn(shortPath, visit, births);
  const [birth] = births;
  if (!birth || birth === latestInfinity) return result;
  if (site.bare || sink?.kind === 'drop') noteDropped(birth);
  else noteSeen(birth, site.target);
  if (term.slot !== 0 || site.deep) return result;
  if (isObject(result)) noteInvalidDate(result, birth);
  return isNaNValue(result) && !site.bare && settings.tags ? nanFor(birth, result) : result;
}

const stoppedFor = new WeakSet<LiveFinding>();

function stop(finding: LiveFinding, track: Track): void {
  if (finding.ledger?.purpose !== root.purpose && !finding.ledger?.stops) return;
  if (isAccepted(finding)) return;
  if (settings.mode === 'throw') throw host.errorFor(host.copyOut([snapshotOf(finding)]), track);
  if (settings.mode !== 'break' || stoppedFor.has(finding)) return;
  stoppedFor.add(finding);
  host.prepareToBreak?.(snapshotOf(finding));
  // nantrace has paused at the birth of a NaN. The first frame of your own code is its origin.
  // eslint-disable-next-line no-debugger
  debugger;
}

/**
 * Reads the site table of one file.
 * @param throughHelper The first call comes by way of the function that holds the table.
 */
export function createTrack(json: string, throughHelper: boolean): Track {
  const table = parse(json) as SiteTable;
  const encoded = table.sites.split(' ');
  const sites: (LoadedSite | undefined)[] = new Array<undefined>(encoded.length).fill(undefined);
  const shortPaths: (ShortPath | undefined)[] = new Array<undefined>(encoded.length).fill(undefined);
  if (table.settings) {
    suggest(table.settings);
    accept(table.settings.baseline ?? []);
    host.adopt?.(table.settings);
  }

  function trackSlowly(siteId: number, given: unknown): unknown {
    const depth = throughHelper ? 2 : 1;
    throughHelper = false;
    if (busy || isListening() || siteId < 0) return given;
    const index = siteId < encoded.length ? siteId : table.stableIds![siteId];
    const shortPath = shortPaths[siteId];
    let result = given;
    let visit: Visit;
    busy = true;
    try {
      if (!sites[index]) shortPaths[index] = shortPathFor((sites[index] = { ...decodeSite(encoded[index], table.strings), table }));
      visit = { site: sites[index]!, values: arguments, track, depth, stopFor: undefined, bornNow: undefined };
      result = record(visit, result, shortPath);
      busy = false;
      if (calls >= PATIENCE) showEscaped();
      calls = (calls % PATIENCE) + 1;
      callListeners();
    } catch {
      // Near the end of the stack, or under broken built-ins, a finding is lost but the program runs on.
      busy = false;
      return result;
    }
    if (visit.stopFor) stop(visit.stopFor, track);
    return result;
  }

  // V8 makes no arguments object for a function that only indexes it, or only passes it on.
  function trackQuickly(siteId: number, given: unknown): unknown {
    const shortPath = siteId < shortPaths.length ? shortPaths[siteId] : undefined;
    const count = arguments.length - 1;
    if (!shortPath || count > MAX_SLOTS || busy || isListening()) return undefined;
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
    const slot = ++calls < PATIENCE ? repeat(shortPath) : NO_SLOT;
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
