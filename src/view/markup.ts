/** Markup as data. The page turns it into HTML and the overlay into DOM nodes; for both, a string is only ever text. */

export interface Tag {
  name: string;
  attributes: Record<string, string | number>;
  children: Markup[];
}

export type Markup = Tag | string;

/** `false`, `undefined` and `''` stand for nothing, so that a child can be conditional. */
type Child = Markup | false | undefined;

export function tag(name: string, attributes: Tag['attributes'], ...children: (Child | Child[])[]): Tag {
  return { name, attributes, children: children.flat().filter((child): child is Markup => Boolean(child)) };
}
