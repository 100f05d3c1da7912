/** One finding, as the page and the overlay both show it. */
import type { Finding, Position } from '../../runtime/contract/finding.js';
import { shortMessage } from '../../runtime/contract/text/facts.js';
import { flattened, formatPosition, printable } from '../../runtime/contract/text/printable.js';
import { ANONYMOUS, reachOf } from '../../runtime/contract/text/words.js';
import { codeFrame } from './code-frame.js';
import { tag } from './markup.js';
import type { Tag } from './markup.js';
import { trailPicture, trailSketch } from './trail.js';
import { counted, timesOf } from './words.js';
import type { ShowPosition } from './words.js';

const CALLERS_SHOWN = 5;

function heading(finding: Finding): Tag {
  const { origin, status, count } = finding;
  const reach = status === 'handled' ? status : reachOf(finding);
  return tag(
    'summary',
    {},
    tag('code', { class: 'expression' }, flattened(origin.expression)),
    tag('span', { class: 'tally' }, timesOf(count), tag('span', { class: `reach ${reach}` }, reach)),
    tag('span', { class: 'message' }, flattened(shortMessage(finding))),
    tag('span', { class: 'where' }, formatPosition(origin)),
    trailSketch(finding),
  );
}

/** A finite number is seldom the operand at fault, so only the other values stand out. */
const valueView = (value: string): Tag => tag('code', { class: Number.isFinite(Number(value)) ? 'value' : 'value odd' }, printable(value));

function operandList({ operands, hints = [] }: Finding): Tag | false {
  const rows = operands.flatMap(({ text, value }, index) =>
    // A constant says nothing that the code does not.
    text === value
      ? []
      : [
          tag('dt', {}, tag('code', {}, flattened(text))),
          tag('dd', {}, valueView(value), hints[index] && tag('span', { class: 'hint' }, flattened(hints[index]))),
        ],
  );
  return rows.length > 0 && tag('dl', { class: 'operands' }, rows);
}

function source(finding: Finding, showPosition: ShowPosition): Tag {
  const { origin, cause } = finding;
  const caption = tag(
    'div',
    { class: 'caption' },
    showPosition(origin, formatPosition(origin)),
    origin.function && tag('span', {}, 'in ', tag('b', {}, printable(origin.function))),
    tag('span', { class: 'cause' }, `cause: ${printable(cause)}`),
  );
  return tag('div', { class: 'source' }, caption, codeFrame(finding), operandList(finding));
}

function callers(stack: Position[], showPosition: ShowPosition): Tag[] {
  const rows = stack.map((frame) => {
    const name = frame.function ? tag('b', {}, printable(frame.function)) : tag('span', {}, ANONYMOUS);
    return tag('div', { class: 'caller' }, name, showPosition(frame, formatPosition(frame)));
  });
  if (rows.length <= CALLERS_SHOWN + 1) return rows;
  const rest = rows.splice(CALLERS_SHOWN);
  return [...rows, tag('details', { class: 'fold' }, tag('summary', {}, counted(rest.length, 'more caller')), rest)];
}

const section = (title: string, content: Tag | Tag[]): Tag => tag('section', {}, tag('h3', {}, title), content);

export function findingView(finding: Finding, open: boolean, showPosition: ShowPosition): Tag {
  const { trail, stack } = finding;
  return tag(
    'details',
    { class: 'finding', ...(open && { open: '' }) },
    heading(finding),
    tag(
      'div',
      { class: 'body' },
      source(finding, showPosition),
      trail.length > 0 && section('Trail', trailPicture(finding, showPosition)),
      stack.length > 0 && section('Called from', callers(stack, showPosition)),
    ),
  );
}
