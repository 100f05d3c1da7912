/** Tells the listeners and the console about each finding once, when it is known to be unhandled. */
import type { Finding } from './finding.js';
import { host } from './host.js';
import { findingOf, isUnhandled, root } from './ledger.js';
import type { Entry } from './ledger.js';
import { settings } from './settings.js';

export type Listener = (finding: Finding) => void;

const subscriptions = new Set<{ listener: Listener }>();
/** Entries that changed in this task and have not been shown. */
const waiting = new Set<Entry>();
const shown = new WeakSet<Entry>();
const shownAsHandled = new WeakSet<Entry>();
const due: Entry[] = [];
let scheduled = false;
let listening = false;

export function subscribe(listener: Listener): () => void {
  const subscription = { listener };
  subscriptions.add(subscription);
  return () => void subscriptions.delete(subscription);
}

/** While a listener runs nothing is tracked, so a NaN of its own cannot call it again. */
export const isListening = (): boolean => listening;

export function noteChange(entry: Entry, urgent: boolean): void {
  if (entry.escaped && (entry.ledger === root || entry.ledger?.stops)) announce(entry);
  if (entry.ledger !== root) return;
  if (!shown.has(entry)) waiting.add(entry);
  if (!scheduled && waiting.size > 0) {
    scheduled = true;
    host.afterTask(endTask);
  }
  host.changed?.(entry, urgent);
}

export function announce(entry: Entry): void {
  if (entry.announced) return;
  entry.announced = true;
  due.push(entry);
}

/** Runs the program's listeners, so it is called only where the runtime's own work is done. */
export function callListeners(): void {
  while (due.length > 0 && !listening) {
    const entry = due.shift()!;
    listening = true;
    for (const { listener } of [...subscriptions]) {
      try {
        listener(host.copyOut(findingOf(entry)));
      } catch (error) {
        host.warn(`an onNaN listener threw: ${messageOf(error)}`);
      }
    }
    listening = false;
  }
}

function messageOf(error: unknown): string {
  try {
    return String(error);
  } catch {
    return 'a value that has no text';
  }
}

/** The console waits until now even for a NaN that has escaped, so that it can show where that went next. */
export function endTask(): void {
  scheduled = false;
  showWaiting(() => true);
}

/** For a task that may never end, such as a loop that waits for a NaN to reach a limit. */
export function showEscaped(): void {
  showWaiting((entry) => entry.escaped);
}

function showWaiting(which: (entry: Entry) => boolean): void {
  for (const entry of waiting) {
    if (!which(entry)) continue;
    waiting.delete(entry);
    const unhandled = isUnhandled(entry);
    if (entry.ledger !== root || !(unhandled || settings.all)) continue;
    if (unhandled) {
      announce(entry);
      shown.add(entry);
      host.changed?.(entry, true);
    }
    if (settings.mode !== 'silent' && (unhandled || !shownAsHandled.has(entry))) host.show(entry);
    shownAsHandled.add(entry);
  }
  callListeners();
}
