/** Small parts that the sections of a finding have in common. */
import type { Position } from '../../runtime/contract/finding.js';
import { foldTitle } from '../../runtime/contract/text/folds.js';
import type { Run } from '../../runtime/contract/text/folds.js';
import { printable } from '../../runtime/contract/text/printable.js';
import { INFERRED } from '../../runtime/contract/text/words.js';
import { tag } from './markup.js';
import type { Markup, Tag } from './markup.js';

/** Shows `text` for a position. The overlay makes it a button that opens the editor. */
export type ShowPosition = (position: Position, text: string) => Markup;

export const plainPosition: ShowPosition = (_position, text) => tag('span', { class: 'position' }, text);

/** A finite number is seldom the operand at fault, so only the other values stand out. */
export const valueView = (value: string): Tag =>
  tag('code', { class: Number.isFinite(Number(value)) ? 'value' : 'value odd' }, printable(value));

export const guessMark = ({ inferred }: { inferred?: true }): Tag | undefined =>
  inferred && tag('span', { class: 'guess', title: 'A guess: it may have been another value that came this way' }, INFERRED);

export const foldView = (title: string, content: Tag[]): Tag => tag('details', { class: 'fold' }, tag('summary', {}, title), content);

export const runsView = <Item extends Position>(runs: Run<Item>[], noun: string, rowOf: (item: Item) => Tag): Tag[] =>
  runs.flatMap(({ items, folded }) => (folded ? [foldView(foldTitle(items, noun), items.map(rowOf))] : items.map(rowOf)));
