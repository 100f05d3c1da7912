/** The NaN that traced code met last, and the one that last became text. Guesses start from these. */
import type { LiveFinding, LoadedSite } from '../state/live-finding.js';

/** Changed in place, for the short path allocates nothing. */
export const recent = {
  finding: undefined as LiveFinding | undefined,
  serial: 0,
  site: undefined as LoadedSite | undefined,
  /** Counts the meetings. */
  time: 0,
  /** The task that it was in has ended. */
  isOver: false,
  /** The project has made another call into a package since. */
  isBeforeCall: false,
};

let text: { finding: LiveFinding; time: number } | undefined;

export function noteRecent(finding: LiveFinding, serial: number, site: LoadedSite): void {
  recent.finding = finding;
  recent.serial = serial;
  recent.site = site;
  recent.time++;
  recent.isOver = recent.isBeforeCall = false;
}

export function noteText(finding: LiveFinding): void {
  text = { finding, time: recent.time };
}

export const latestText = (): LiveFinding | undefined => (text && !text.finding.ledger?.closed ? text.finding : undefined);

/** Whether another NaN has been met since one last became text. */
export const isTextStale = (): boolean => text !== undefined && recent.finding !== text.finding && recent.time > text.time;

export function forgetRecent(): void {
  recent.finding = recent.site = text = undefined;
}

/** What a NaN or an Invalid Date looks like in text, as JavaScript and the date libraries spell it. */
export function wordIn(value: string): string | undefined {
  if (value.includes('NaN')) return 'NaN';
  return value.includes('Invalid ')
    ? ['Invalid Date', 'Invalid date', 'Invalid time value'].find((word) => value.includes(word))
    : undefined;
}
