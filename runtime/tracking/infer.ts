/** The best guess at the birth of a NaN that has no tag. */
import { isUnhandled } from '../contract/verdict.js';
import { FORGOTTEN, isOnlyWritten } from './birth.js';
import type { Birth } from './birth.js';
import { isRemembered } from './ledger.js';
import { tagsAreReliable } from './tag.js';

const MAX_NAMES = 256;

/** The NaN that traced code saw last. */
let latest: Birth | undefined;
/** The NaN that last went where its tag may not follow. */
let dropped: Birth | undefined;
/** The NaN last stored under each variable or property name. */
const byName = new Map<string, Birth>();

export function noteSeen(birth: Birth, target: string | undefined): void {
  // With tags, a written NaN that nothing has used is no likely source of an untagged one.
  if (tagsAreReliable() && birth.finding && isOnlyWritten(birth.finding)) return;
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

function guess(birth: Birth | undefined, serial = 0): Birth | undefined {
  if (!birth) return undefined;
  const { finding } = birth;
  if (!finding || !isRemembered(finding)) return tagsAreReliable() ? undefined : FORGOTTEN;
  return { finding, serial, inferred: true };
}

/** For a NaN that the user holds or the program checks: any candidate is better than none. */
export const inferLoosely = (name = ''): Birth | undefined => guess(byName.get(name)) ?? guess(latest);

/** A NaN of a test or a `capture` that has ended is no likely source of one that turns up later. */
const current = (birth: Birth | undefined): Birth | undefined => (birth?.finding?.ledger?.closed ? undefined : birth);

const unhandled = (birth: Birth | undefined): Birth | undefined =>
  birth?.finding?.ledger && isUnhandled(birth.finding) ? birth : undefined;

/**
 * For a NaN that may as well have come from untraced code. Where tags work, they are lost in few
 * ways, so a NaN that the program has handled is not allowed to hide a new one.
 * @param fromList It may have been an element of a plain array, which now and then loses a tag.
 */
export function infer(name = '', fromList = true): Birth | undefined {
  if (!tagsAreReliable()) return current(inferLoosely(name));
  const recent = (birth: Birth | undefined): Birth | undefined => unhandled(current(guess(birth)));
  return recent(byName.get(name)) ?? current(guess(dropped, dropped?.serial)) ?? (fromList ? recent(latest) : undefined);
}

export function forgetGuesses(): void {
  byName.clear();
  latest &&= FORGOTTEN;
  dropped = undefined;
}
