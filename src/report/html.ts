import type { Markup } from '../view/markup.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const escaped = (text: string): string => text.replace(/[&<>"]/g, (character) => ENTITIES[character]);

/** Names of tags and attributes are the view's own. All text and all values are escaped. */
export function htmlOf(markup: Markup): string {
  if (typeof markup === 'string') return escaped(markup);
  const attributes = Object.entries(markup.attributes).map(([name, value]) => ` ${name}="${escaped(`${value}`)}"`);
  return `<${markup.name}${attributes.join('')}>${markup.children.map(htmlOf).join('')}</${markup.name}>`;
}
