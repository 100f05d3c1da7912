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

export function settle(finding: LiveFinding, serial: number, event: NaNEvent): void {
  const before = fateOf(finding, serial);
  const after = fateAfter(before, event, finding.nature);
  // Without a serial it may be any birth that is checked, so one that is still open stands in.
  const standsIn = serial === 0 && isChecked(before) && isChecked(fateAfter(fateAtBirth(finding.nature, false), event, finding.nature));
  const isFirstEscape = hasEscaped(after) && !hasEscaped(before) && !finding.escaped;
  const comesOut = finding.contained && (event === 'comes-out' || event === 'output');
  if (after === before && !standsIn) return;
  fates![serial || finding.lastSerial] = after;
  const change = standsIn ? -1 : Number(isAgainst(after)) - Number(isAgainst(before));
  if (change === 0 && !isFirstEscape && !comesOut) return;
  finding.unchecked = Math.max(finding.unchecked + change, 0);
  finding.escaped ||= isFirstEscape;
  finding.contained &&= !comesOut;
  noteChange(finding, isFirstEscape || comesOut || (finding.count & (finding.count - 1)) === 0);
}
