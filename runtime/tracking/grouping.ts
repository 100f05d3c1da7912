/** One mistake, one report: findings that have a clue in common get one `group`. */
import type { LiveFinding } from '../state/live-finding.js';
import { locate } from '../state/loaded-site.js';
import { isObject } from '../values/inspect.js';

const MAX_CLUES = 20_000;

const byText = new Map<string, LiveFinding>();
const byObject = new WeakMap<object, LiveFinding>();

function findingWith(clue: unknown): LiveFinding | undefined {
  return isObject(clue) ? byObject.get(clue) : byText.get(clue as string);
}

/** @param parent The finding whose text this one was born again from. */
export function joinGroup(finding: LiveFinding, clues: unknown[], parent: LiveFinding | undefined): void {
  const isMate = (other: LiveFinding | undefined): boolean => other?.group !== undefined && other.ledger === finding.ledger;
  const mate = [parent, ...clues.map(findingWith)].find(isMate);
  const { file, line, column } = locate(finding.site, finding.term);
  finding.group = mate?.group ?? `${file}:${line}:${column}+${finding.term.length}:${finding.cause}`;
  if (byText.size > MAX_CLUES) byText.clear();
  for (const clue of clues.filter((each) => !isMate(findingWith(each)))) {
    if (isObject(clue)) byObject.set(clue, finding);
    else byText.set(clue as string, finding);
  }
}
