/** What has become of each of the latest births, by serial number. The rules are in `contract/verdict.ts`. */
import { fateAfter, fateAtBirth, hasEscaped, isAgainst, isChecked } from '../contract/verdict.js';
import type { Fate, NaNEvent } from '../contract/verdict.js';
import type { LiveFinding } from '../state/live-finding.js';
import { noteChange } from './announce.js';
import { SERIALS } from './tag.js';

let fates: Uint8Array | undefined;
let latestSerial = 0;

export function nextSerial(fate: Fate): number {
  latestSerial = latestSerial < SERIALS - 1 ? latestSerial + 1 : 1;
  (fates ??= new Uint8Array(SERIALS))[latestSerial] = fate;
  return latestSerial;
}

export const fateOf = (finding: LiveFinding, serial: number): Fate => fates![serial || finding.lastSerial];

/** Gives the serial number of one more birth. */
export function countBirth(finding: LiveFinding, fate = fateAtBirth(finding.nature, finding.site.scope === 'watched')): number {
  if (isAgainst(fate)) finding.unchecked++;
  noteChange(finding, ++finding.count === 1);
  return (finding.lastSerial = nextSerial(fate));
}

function count(finding: LiveFinding, change: number, isUrgent: boolean): void {
  finding.unchecked = Math.max(finding.unchecked + change, 0);
  noteChange(finding, isUrgent || (finding.count & (finding.count - 1)) === 0);
}

export function settle(finding: LiveFinding, serial: number, event: NaNEvent): void {
  const { nature } = finding;
  // Without a serial it may be any of the births that is checked, so one that is still open stands in.
  const isAnyOne = serial === 0 && finding.count > 1 && finding.unchecked > 0;
  if (isAnyOne && isChecked(fateAfter(fateAtBirth(nature, false), event, nature))) return count(finding, -1, false);

  const before = fateOf(finding, serial);
  const after = fateAfter(before, event, nature);
  if (after === before) return;
  fates![serial || finding.lastSerial] = after;
  const change = Number(isAgainst(after)) - Number(isAgainst(before));
  const isFirstEscape = hasEscaped(after) && !finding.escaped;
  const comesOut = finding.contained && (event === 'comes-out' || event === 'output');
  finding.escaped ||= isFirstEscape;
  finding.contained &&= !comesOut;
  if (change !== 0 || isFirstEscape || comesOut) count(finding, change, isFirstEscape || comesOut);
}
