/** Tells the listeners and the console about each finding once, when it is known to be unhandled. */
import type { Finding } from './finding.js';
import { host } from './host.js';
import { findingOf, isUnhandled, root } from './ledger.js';
import type { Entry } from './ledger.js';
import { settings } from './settings.js';

export type Listener = (finding: Finding) => void;

const subscriptions = new Set<{ listener: Listener }>();
/** Entries that changed in this task. */
const touched = new Set<Entry>();
const shown = new WeakSet<Entry>();
const shownAsHandled = new WeakSet<Entry>();
const due: Entry[] = [];
let listening = false;

export function subscribe(listener: Listener): () => void {
  const subscription = { listener };
  subscriptions.add(subscription);
  return () => void subscriptions.delete(subscription);
}

/** While a listener runs nothing is tracked, so a NaN of its own cannot call it again. */
export const isListening = (): boolean => listening;

export function noteChange(entry: Entry, urgent: boolean): void {
  if (entry.touched && !urgent) return;
  if (entry.escaped && (entry.ledger === root || entry.ledger?.stops)) announce(entry);
  if (entry.ledger !== root) return;
  entry.touched = true;
  if (touched.size === 0) host.afterTask(endTask);
  touched.add(entry);
  host.changed?.(entry, urgent);
}

export function announce(entry: Entry): void {
  if (entry.announced) return;
  entry.announced = true;
  due.push(entry);
}

export const listenersAreDue = (): boolean => due.length > 0;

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

function showIfDue(entry: Entry): void {
  const unhandled = isUnhandled(entry);
  if (entry.ledger !== root || shown.has(entry) || !(unhandled || (settings.all && !shownAsHandled.has(entry)))) return;
  (unhandled ? shown : shownAsHandled).add(entry);
  if (unhandled) announce(entry);
  if (settings.mode !== 'silent') host.show(entry);
}

/** The console waits until now even for a NaN that has escaped, so that it can show where that went next. */
export function endTask(): void {
  const entries = [...touched];
  touched.clear();
  for (const entry of entries) {
    entry.touched = false;
    if (entry.ledger === root) host.changed?.(entry, false);
    showIfDue(entry);
  }
  callListeners();
}

/** For a task that may never end, such as a loop that waits for a NaN to reach a limit. */
export function showEscaped(): void {
  for (const entry of touched) if (entry.escaped) showIfDue(entry);
}
