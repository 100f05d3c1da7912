/** The best guess at the birth of a NaN that has no tag, where no note tells. */
import { isChecked, isComputed } from '../contract/verdict.js';
import type { Birth } from '../state/live-finding.js';
import { FORGOTTEN, isOnlyWritten } from './birth.js';
import { fateOf } from './fates.js';
import { isRemembered } from './ledger.js';
import { forgetRecent, recent } from './recent.js';
import { tagsAreOn, tagsAreReliable } from './tag.js';

const MAX_NAMES = 256;

/** The NaN that last went where its tag may not follow. */
let dropped: Birth | undefined;
/** The NaN last stored under each variable or property name. */
const byName = new Map<string, Birth>();
/** The NaN that a site gave last, which may be one that was only written there. */
let stored: Birth | undefined;
let hasForgotten = false;

export function noteStored(birth: Birth, target: string | undefined): void {
  stored = birth;
  if (target === undefined) return;
  if (byName.size >= MAX_NAMES) byName.clear();
  byName.set(target, birth);
}

export function noteDropped(birth: Birth): void {
  dropped = birth;
}

const latest = (): Birth | undefined => (recent.finding ? { finding: recent.finding, serial: recent.serial, inferred: true } : undefined);

export function asGuess(birth: Birth | undefined): Birth | undefined {
  if (!birth) return undefined;
  const { finding, serial } = birth;
  if (!finding || !isRemembered(finding)) return tagsAreReliable() ? undefined : FORGOTTEN;
  return { finding, serial, inferred: true };
}

/** With tags, a written NaN that nothing has used is no likely source of an untagged one. */
function likely(birth: Birth | undefined): Birth | undefined {
  const finding = birth?.finding;
  return finding && tagsAreReliable() && isOnlyWritten(finding) && !isComputed(fateOf(finding, birth.serial)) ? undefined : asGuess(birth);
}

/** For a NaN that the user holds: any candidate is better than none. */
export const inferLoosely = (name = ''): Birth | undefined =>
  likely(byName.get(name)) ?? likely(latest()) ?? asGuess(dropped) ?? likely(stored) ?? (hasForgotten ? asGuess(FORGOTTEN) : undefined);

/** For a NaN that the program checks. Which of its finding's births it is cannot be told. */
export function inferChecked(name: string): Birth | undefined {
  const birth = inferLoosely(name);
  return birth && { ...birth, serial: 0 };
}

/** A guess never hides a NaN: not behind one that the program has handled, nor one of a test that has ended. */
function stillAbout(birth: Birth | undefined): Birth | undefined {
  const finding = birth?.finding;
  if (!finding) return birth;
  const isSilent = !finding.ledger && !isOnlyWritten(finding) && tagsAreReliable();
  const isOver = finding.ledger?.closed || finding.nature === 'end-of-text' || isChecked(fateOf(finding, birth.serial));
  return isSilent || isOver ? undefined : birth;
}

/**
 * For a NaN that may as well have come from untraced code.
 * @param fromList It may have been an element of a plain array, which now and then loses a tag.
 */
export function infer(name = '', fromList = true): Birth | undefined {
  const named = stillAbout(likely(byName.get(name)));
  if (!tagsAreReliable())
    return named ?? stillAbout(inferLoosely()) ?? stillAbout(asGuess(dropped)) ?? (tagsAreOn() ? undefined : stillAbout(asGuess(stored)));
  return named ?? stillAbout(asGuess(dropped)) ?? (fromList ? stillAbout(likely(latest())) : undefined);
}

/** An Invalid Date that untraced code has made or copied never had a tag, so even a NaN that is only written may be its source. */
export const inferDate = (): Birth | undefined => stillAbout(asGuess(latest())) ?? stillAbout(asGuess(stored));

export function forgetGuesses(): void {
  byName.clear();
  hasForgotten ||= recent.finding !== undefined;
  dropped = stored = undefined;
  forgetRecent();
}
