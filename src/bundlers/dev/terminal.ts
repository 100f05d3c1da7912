/** Prints what a browser sends. Any page can send anything, so it is checked, bounded, and never taken for a path to read. */
import { formatFinding } from '../../../runtime/contract/text/format.js';
import { wantsColour } from '../../../runtime/node/reporting/terminal.js';
import { keyOf } from '../../../runtime/contract/report.js';
import { isFinding } from '../../report/validate.js';

/** Between two edits. */
const MAX_PRINTED = 100;
/** Several times a finding with the longest trail. */
const MAX_LENGTH = 100_000;

export interface Terminal {
  receive(this: void, message: unknown): void;
  /** Lets findings be printed again, which tells that an edit has not fixed them. */
  edited(): void;
}

function isSmall(message: unknown): boolean {
  try {
    return JSON.stringify(message).length <= MAX_LENGTH;
  } catch {
    return false;
  }
}

export function createTerminal(print: (text: string) => void): Terminal {
  const printed = new Set<string>();
  return {
    receive(message) {
      if (printed.size > MAX_PRINTED || !isSmall(message) || !isFinding(message)) return;
      const key = message.status + keyOf(message.origin, message.cause);
      if (printed.has(key)) return;
      if (printed.add(key).size > MAX_PRINTED) print(`nantrace: more than ${MAX_PRINTED} findings; the rest are in the browser's console`);
      else print(`${formatFinding({ ...message, confidence: undefined }, wantsColour())}\n`);
    },
    edited: () => printed.clear(),
  };
}
