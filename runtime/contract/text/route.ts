/** The table under a finding's source: where its operand came from, who called, and where the NaN went. */
import type { Finding, HistoryStep, Position, ProjectCall, Step } from '../finding.js';
import { TRAIL_END } from '../report.js';
import { callersOf, historyOf, newValueAt, variablesIn } from './facts.js';
import { fold, foldTitle, keyHistoryOf, keyStepsOf } from './folds.js';
import { oneLine, pad, widest, widthOf } from './layout.js';
import type { Paint } from './layout.js';
import { flattened, formatPosition } from './printable.js';
import { ANONYMOUS, INFERRED, isOwn, labelOf, packagesAt } from './words.js';

const MAX_HISTORY = 6;
const MAX_CALLERS = 4;
/** A long trail shows this many of the user's steps from each end. */
const SHOWN_END = 4;
const LABEL_WIDTH = 11;
/** Remarks that would pass this column go below their row. */
const MAX_WIDTH = 120;

const BELOW = ' '.repeat(LABEL_WIDTH + 6);

/** A string is the title of a fold. */
export type Row = string | { label: string; what: string; where: Position; remarks?: string[]; inferred?: true };

function historyRows(finding: Finding): Row[] {
  const history = historyOf(finding);
  const runs = fold(history, keyHistoryOf(history).slice(0, MAX_HISTORY));
  const shown = runs.flatMap(({ items, folded }) => (folded ? [] : items));
  function rowOf(step: HistoryStep): Row {
    const value = newValueAt(shown, shown.indexOf(step), finding);
    const remarks = [...(value === undefined ? [] : [`gave ${value}`]), ...(step.note ? [step.note] : [])];
    return { label: 'came from', what: step.expression, where: step, remarks, inferred: step.inferred };
  }
  return runs.flatMap(({ items, folded }) => (folded ? [foldTitle(items, 'step')] : items.map(rowOf)));
}

function callRow(call: ProjectCall): Row {
  const remarks = variablesIn(call).map(({ text, value }) => `${oneLine(text)} is ${value}`);
  return { label: 'your call', what: call.expression, where: call, remarks };
}

/** A stack may have been cut short, so its folds give no count. Those after the user's last frame tell nothing. */
function callerRows(frames: Position[]): Row[] {
  const own = frames.filter(isOwn).slice(0, MAX_CALLERS);
  const wanted = own.length > 0 ? frames.slice(0, frames.indexOf(own[own.length - 1]) + 1) : frames;
  return fold(wanted, own).flatMap(({ items, folded }): Row[] =>
    folded ? [`calls in ${packagesAt(items)}`] : items.map((where) => ({ label: 'called from', what: where.function || ANONYMOUS, where })),
  );
}

function trailRows({ trail, omittedSteps = 0 }: Finding): Row[] {
  const own = trail.filter(isOwn);
  const ends = own.length > 3 * SHOWN_END ? [...own.slice(0, SHOWN_END), ...own.slice(-SHOWN_END)] : own;
  const rowOf = (step: Step): Row => ({ label: labelOf(step), what: step.expression, where: step, inferred: step.inferred });
  // The steps that were not recorded lie just before this one.
  const afterGap = omittedSteps > 0 ? trail[TRAIL_END] : undefined;
  return fold(trail, [...ends, ...keyStepsOf(trail)]).flatMap(({ items, folded }) => {
    if (folded) return [foldTitle(items, 'step', items.some((step) => step === afterGap) ? omittedSteps : 0)];
    return items.flatMap((step) => (step === afterGap ? [foldTitle([], 'step', omittedSteps), rowOf(step)] : [rowOf(step)]));
  });
}

export function routeOf(finding: Finding): Row[] {
  const { projectCall } = finding;
  return [
    ...historyRows(finding),
    ...(projectCall ? [callRow(projectCall)] : []),
    ...callerRows(callersOf(finding)),
    ...trailRows(finding),
  ];
}

export function tableOf(rows: Row[], paint: Paint): string[] {
  const cells = rows.filter((row) => typeof row !== 'string');
  const whatWidth = widest(cells.map(({ what }) => oneLine(what)));
  const placeOf = ({ where, inferred }: (typeof cells)[number]): string => formatPosition(where) + (inferred ? ` (${INFERRED})` : '');
  const placeWidth = widest(cells.filter(({ remarks }) => remarks?.length).map(placeOf));

  return rows.flatMap((row) => {
    if (typeof row === 'string') return [paint('dim', `  … ${row}`)];
    const own = isOwn(row.where);
    const [what, place] = [oneLine(row.what), placeOf(row)];
    const remarks = (row.remarks ?? []).map(flattened);
    const remark = remarks.join('; ');
    const line = [
      paint('dim', pad(row.label, LABEL_WIDTH)),
      paint(own ? 'bold' : 'dim', pad(what, whatWidth)),
      paint(own ? 'cyan' : 'dim', place),
    ].join('  ');
    if (!remark) return [`  ${line}`];
    const column = LABEL_WIDTH + whatWidth + placeWidth + 8;
    if (column + widthOf(remark) <= MAX_WIDTH) return [`  ${line}${' '.repeat(placeWidth - widthOf(place) + 2)}${paint('yellow', remark)}`];
    const below = BELOW.length + widthOf(remark) <= MAX_WIDTH ? [remark] : remarks;
    return [`  ${line}`, ...below.map((text) => BELOW + paint('yellow', text))];
  });
}
