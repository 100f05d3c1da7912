/** Findings as text for a terminal or a console. */
import type { Excerpt, Finding, Position } from '../finding.js';
import { TRAIL_END, firstLeakIn } from '../report.js';
import { cut } from './cut.js';

const STYLES = { bold: 1, dim: 2, red: 31, yellow: 33, cyan: 36 };
type Paint = (style: keyof typeof STYLES, text: string) => string;

const painter =
  (colour: boolean): Paint =>
  (style, text) =>
    colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;

export const STEP_LABELS = { spread: 'spread to', leak: 'leaked into', check: 'checked by' };
export const ANONYMOUS = '(anonymous)';
const MAX_FRAMES = 5;
/** A long trail shows this many steps from each end, and its first leak. */
const SHOWN_END = 4;
const MAX_CELL = 60;

/** Control characters and changes of writing direction are shown, not obeyed. */
export function printable(text: string): string {
  let safe = '';
  for (const character of text) {
    const code = character.charCodeAt(0);
    const control =
      (code < 32 && code !== 9) || (code > 126 && code < 160) || (code > 0x2027 && code < 0x202f) || (code > 0x2065 && code < 0x206a);
    safe += control ? `\\u${code.toString(16).padStart(4, '0')}` : character;
  }
  return safe;
}

/** Source text of several lines, as one. */
export const flattened = (text: string): string =>
  printable(
    text
      .split('\n')
      .map((line, index) => (index ? line.trim() : line.trimEnd()))
      .join(' '),
  );

const oneLine = (text: string): string => cut(flattened(text), MAX_CELL);

/** Columns in a terminal: two for East Asian scripts and emoji, none for a combining mark. */
function widthOf(text: string): number {
  let width = 0;
  for (const character of text) {
    const code = character.codePointAt(0)!;
    const wide = (code >= 0x2e80 && code < 0xd7a4) || (code >= 0xff01 && code < 0xff61) || code >= 0x1f300;
    width += wide ? 2 : code >= 0x300 && code < 0x370 ? 0 : 1;
  }
  return width;
}

const pad = (text: string, width: number): string => text + ' '.repeat(Math.max(width - widthOf(text), 0));
const widest = (texts: string[]): number => texts.reduce((width, text) => Math.max(width, widthOf(text)), 0);

export const formatPosition = ({ file, line, column }: Position): string => printable(`${file}:${line}:${column}`);

function codeFrame({ lines, start, length }: Excerpt, line: number, paint: Paint): string[] {
  const show = (text: string): string => printable(text.split('\t').join('  '));
  const gutter = `${line}`.length;
  const last = lines[lines.length - 1];
  const rows = lines.map((text, index) => {
    const number = line - lines.length + 1 + index;
    return `${number === line ? paint('red', '>') : ' '} ${paint('dim', `${`${number}`.padStart(gutter)} |`)} ${show(text)}`;
  });
  const carets = '^'.repeat(widthOf(show(last.slice(start, start + length))) || 1);
  return [
    ...rows,
    `  ${paint('dim', `${' '.repeat(gutter)} |`)} ${' '.repeat(widthOf(show(last.slice(0, start))))}${paint('red', carets)}`,
  ];
}

/** How far the NaN of an unhandled finding got. */
export const reachOf = ({ trail }: Finding): string =>
  firstLeakIn(trail) >= 0 ? 'leaked' : trail.some(({ kind }) => kind === 'spread') ? 'spread' : 'unchecked';

/** The operands that are no constants. `said` is how a message words one. */
const variablesOf = ({ operands, hints = [] }: Finding) =>
  operands.flatMap(({ text, value }, index) => {
    const hint = hints[index] ? ` (${hints[index]})` : '';
    return text === value ? [] : [{ text, value, hint, said: `${cut(text, 80)} is ${value}${hint}` }];
  });

/** A message stands alone, so it may end by listing the operands. This is the message for use beside them. */
export function shortMessage(finding: Finding): string {
  let { message } = finding;
  for (const { said } of variablesOf(finding).reverse()) {
    for (const ending of [` and ${said}.`, `: ${said}.`, ` (${said}).`]) message = message.split(ending).join('.');
    message = message.split(` and ${said}).`).join(').');
  }
  return message;
}

function operandLines(finding: Finding, paint: Paint): string[] {
  const variables = variablesOf(finding);
  const width = widest(variables.map(({ text }) => oneLine(text)));
  let message = shortMessage(finding);
  const lines = variables.map(({ text, value, hint, said }) => {
    // A message that starts with an operand goes on from that operand's line.
    if (message.startsWith(said)) [hint, message] = [hint + (message === `${said}.` ? '' : message.slice(said.length)), ''];
    return `  ${pad(oneLine(text), width)} is ${paint('yellow', printable(value))}${flattened(hint)}`;
  });
  return message ? [...lines, `  ${flattened(message)}`] : lines;
}

function routeLines({ stack, trail, omittedSteps = 0 }: Finding, paint: Paint): string[] {
  const rows: string[][] = [];
  let skipped = 0;
  function add(shown: boolean, label: string, what: string, where: Position): void {
    if (!shown) return void skipped++;
    if (skipped) rows.push([`  … ${skipped} more`, '']);
    rows.push([label, oneLine(what), formatPosition(where)]);
    skipped = 0;
  }

  // However deep in a package the birth is, the user wants to see the call that their own code made.
  const own = stack.findIndex(({ file }) => !file.includes('node_modules/'));
  stack.forEach((frame, index) => add(index < MAX_FRAMES || index === own, 'called from', frame.function || ANONYMOUS, frame));
  skipped = 0;
  trail.forEach((step, index) => {
    if (index === TRAIL_END) skipped += omittedSteps;
    const nearEnd = trail.length <= 3 * SHOWN_END || index < SHOWN_END || index >= trail.length - SHOWN_END;
    add(nearEnd || index === firstLeakIn(trail), STEP_LABELS[step.kind], step.expression, step);
  });
  const width = widest(rows.map((row) => row[1]));
  return rows.map(([label, what, where]) =>
    where ? `  ${paint('dim', pad(label, 11))}  ${pad(what, width)}  ${paint('cyan', where)}` : paint('dim', label),
  );
}

const subjectOf = ({ cause }: Finding): string => (cause === 'infinity' ? 'Infinity' : 'NaN');

export function formatFinding(finding: Finding & { confidence?: string }, colour = false): string {
  const paint = painter(colour);
  const { origin, excerpt, count, status, confidence } = finding;
  const notes = [status === 'handled' && 'handled', count > 1 && `${count} times`, confidence].filter(Boolean);
  const title =
    `${paint('red', `${subjectOf(finding)} born`)} at ${paint('cyan', formatPosition(origin))}` +
    (origin.function ? ` in ${paint('bold', printable(origin.function))}` : '') +
    (notes.length ? ` (${printable(notes.join(', '))})` : '');
  const source = excerpt ? codeFrame(excerpt, origin.line, paint) : [`  ${oneLine(origin.expression)}`];
  return [[title], [...source, ...operandLines(finding, paint)], routeLines(finding, paint)]
    .filter((block) => block.length > 0)
    .map((block) => block.join('\n'))
    .join('\n\n');
}

export const formatOrigins = (findings: Finding[]): string =>
  `${findings.length} ${[...new Set(findings.map(subjectOf))].sort().reverse().join(' or ')} origin${findings.length === 1 ? '' : 's'}`;

/** The closing lines of a report. Empty when there is nothing to tell. */
export function formatSummary(ranked: Finding[], showsHandled: boolean, colour = false): string {
  const paint = painter(colour);
  const unhandled = ranked.filter(({ status }) => status === 'unhandled');
  const handled = ranked.length - unhandled.length;
  const times = unhandled.reduce((sum, { count }) => sum + count, 0);
  const rest = `handled by the program${showsHandled ? '' : ` (--all shows ${handled === 1 ? 'it' : 'them'})`}`;
  if (unhandled.length === 0) return handled ? `nantrace: no unhandled NaN, ${formatOrigins(ranked)} ${rest}` : '';

  const more = handled ? `, ${handled} more ${rest}` : '';
  const headline = `${paint('bold', `nantrace: ${formatOrigins(unhandled)}`)} (${times === 1 ? 'once' : `${times} times`})${more}`;
  const width = widest(unhandled.map(({ origin }) => formatPosition(origin)));
  const list = unhandled.map(
    (finding) =>
      `  ${paint('cyan', pad(formatPosition(finding.origin), width))}  ${pad(reachOf(finding), 9)}  ${oneLine(finding.origin.expression)}`,
  );
  return [headline, ...(list.length > 1 ? list : [])].join('\n');
}
