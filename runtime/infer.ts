/** The best guess at the birth of a NaN that has no tag. */
import { FORGOTTEN, isAtRest } from './birth.js';
import type { Birth } from './birth.js';
import { isRemembered, isUnhandled } from './ledger.js';
import { tagsAreOn } from './tag.js';

const MAX_NAMES = 256;

/** The NaN that traced code saw last. */
let latest: Birth | undefined;
/** The NaN that last went where its tag may not follow. */
let dropped: Birth | undefined;
/** The NaN last stored under each variable or property name. */
const byName = new Map<string, Birth>();

export function noteSeen(birth: Birth, target: string | undefined): void {
  // With tags, a written NaN that nothing has used is no likely source of an untagged one.
  if (tagsAreOn() && birth.entry && isAtRest(birth.entry)) return;
  latest = birth;
  if (target === undefined) return;
  if (byName.size >= MAX_NAMES) byName.clear();
  byName.set(target, birth);
}

export function noteLatest(birth: Birth): void {
  latest = birth;
}

export function noteDropped(birth: Birth): void {
  latest = dropped = birth;
}

function guess(birth: Birth | undefined, sameNaN: boolean): Birth | undefined {
  if (!birth) return undefined;
  const { entry, serial } = birth;
  if (!entry || !isRemembered(entry)) return tagsAreOn() ? undefined : FORGOTTEN;
  return { entry, serial: sameNaN ? serial : 0, inferred: true };
}

/** For a NaN that the user holds or the program checks: any candidate is better than none. */
export const inferLoosely = (name?: string): Birth | undefined =>
  guess(name === undefined ? undefined : byName.get(name), false) ?? guess(latest, false);

/**
 * For a NaN that may as well have come from untraced code. Where tags work, they are lost in few
 * ways, so a NaN that the program has handled is not allowed to hide a new one.
 */
export function infer(name?: string): Birth | undefined {
  const likeliest = inferLoosely(name);
  if (!tagsAreOn()) return likeliest;
  const open = likeliest?.entry?.ledger && isUnhandled(likeliest.entry);
  return (open && name !== undefined && byName.has(name) ? likeliest : guess(dropped, true)) ?? (open ? likeliest : undefined);
}

export function forgetGuesses(): void {
  byName.clear();
  latest &&= FORGOTTEN;
  dropped = undefined;
}
