/** Phrases that the page and the overlay have in common. */
import type { Position } from '../../runtime/contract/finding.js';
import { tag } from './markup.js';
import type { Markup } from './markup.js';

/** Shows `text` for a position. The overlay makes it a button that opens the editor. */
export type ShowPosition = (position: Position, text: string) => Markup;

export const plainPosition: ShowPosition = (_position, text) => tag('span', { class: 'position' }, text);

export const counted = (count: number, noun: string): string => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const timesOf = (count: number): string => (count === 1 ? 'once' : counted(count, 'time'));
