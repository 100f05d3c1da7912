/** Tells the page's own objects from the program's, without touching either: a built-in getter throws for any other receiver. */
import { tryBuiltIn } from '../values/inspect.js';

const GETTERS = {
  Node: 'nodeType',
  CSSStyleDeclaration: 'length',
  CanvasRenderingContext2D: 'canvas',
  OffscreenCanvasRenderingContext2D: 'canvas',
  WebGLRenderingContext: 'canvas',
  WebGL2RenderingContext: 'canvas',
  AudioParam: 'defaultValue',
  AudioNode: 'context',
  SVGLength: 'unitType',
};

const classes = globalThis as unknown as Record<string, { prototype: object } | undefined>;
const getters = Object.entries(GETTERS).flatMap(
  ([name, key]) => Reflect.getOwnPropertyDescriptor(classes[name]?.prototype ?? {}, key)?.get ?? [],
);
const { Path2D } = globalThis as Partial<typeof globalThis>;
const known = new WeakMap<object, boolean>();

/** It has no getter, but only a path can be added to another. */
function isPath(value: object): boolean {
  try {
    new Path2D!().addPath(value as Path2D);
    return true;
  } catch {
    return false;
  }
}

export function isPageObject(value: object): boolean {
  if (!known.has(value)) known.set(value, getters.some((getter) => tryBuiltIn(getter, value) !== undefined) || isPath(value));
  return known.get(value)!;
}
