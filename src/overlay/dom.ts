/** Markup as DOM nodes. No HTML is parsed, so Trusted Types have nothing to refuse. */
import type { Markup, Tag } from '../view/markup.js';

const SVG = 'http://www.w3.org/2000/svg';

export function createElement(markup: Tag): Element {
  const element = ['svg', 'path'].includes(markup.name) ? document.createElementNS(SVG, markup.name) : document.createElement(markup.name);
  if ('open' in markup.attributes) element.setAttribute('open', '');
  update(element, markup);
  return element;
}

function updated(node: ChildNode | undefined, markup: Markup): ChildNode {
  if (typeof markup === 'string') return node instanceof Text && node.data === markup ? node : document.createTextNode(markup);
  if (!(node instanceof Element) || node.localName !== markup.name) return createElement(markup);
  update(node, markup);
  return node;
}

/** Changes only what differs: a count may rise on every frame, and focus, selection and what the user opened must outlast that. */
export function update(element: Element, { attributes, children }: Tag): void {
  for (const name of new Set([...element.getAttributeNames(), ...Object.keys(attributes)])) {
    if (name === 'open') continue;
    if (!(name in attributes)) element.removeAttribute(name);
    else if (element.getAttribute(name) !== `${attributes[name]}`) element.setAttribute(name, `${attributes[name]}`);
  }
  const nodes = [...element.childNodes];
  setChildren(
    element,
    children.map((child, index) => updated(nodes[index], child)),
  );
}

/** Unlike `replaceChildren`, it leaves alone the nodes that are in place. */
export function setChildren(parent: Element, children: ChildNode[]): void {
  const kept = new Set(children);
  for (const node of [...parent.childNodes]) if (!kept.has(node)) node.remove();
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) next = child.nextSibling;
    else parent.insertBefore(child, next);
  }
}
