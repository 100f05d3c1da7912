/** A finding as a workflow command, which GitHub Actions shows at its line. */
import type { Finding, Position } from '../finding.js';
import { oneLine } from './layout.js';
import { flattened, formatPosition } from './printable.js';
import { routeOf, tableOf } from './route.js';
import { isOwn, subjectOf } from './words.js';

const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const property = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

/** A package is not in the repository, so its finding goes to the user's line that has most to do with it. */
function placeOf({ origin, history = [], projectCall, trail, stack }: Finding): Position {
  const places = [origin, ...history.slice(-1), ...(projectCall ? [projectCall] : []), ...stack, ...trail];
  return places.find(isOwn) ?? origin;
}

/** @param pathOf Gives a file's path from the root of the repository. */
export function formatAnnotation(finding: Finding, level: 'error' | 'warning', pathOf: (file: string) => string): string {
  const { origin, message } = finding;
  const { file, line, column } = placeOf(finding);
  const title = `${subjectOf(finding)} from ${oneLine(origin.expression)}`;
  const lines = [`${formatPosition(origin)}: ${flattened(message)}`, ...tableOf(routeOf(finding), (_style, text) => text)];
  return `::${level} file=${property(pathOf(file))},line=${line},col=${column},title=${property(title)}::${data(lines.join('\n'))}`;
}
