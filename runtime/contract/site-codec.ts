/**
 * Sites as text, at about five characters a term. A site is a row of whole numbers; a number is
 * base-40 digits, the last from one alphabet and the others from a second.
 */
import { BINARY_OPERATIONS, NO_SLOT, SINK_KINDS, TERM_KINDS, UNARY_OPERATIONS } from './site.js';
import type { Site, Term, TermKind } from './site.js';

const BASE = 40;
export const DIGITS = 'abcdefghijklmnopqrstuvwxyz0123456789ABCD' + 'EFGHIJKLMNOPQRSTUVWXYZ!#%&()+,-:;=?[]^{}';

const HAS_PATH = 1;
const HAS_NAME = 2;
const HAS_FROM = 4;
const IGNORED = 8;
const DEEP = 1;
const GUARDED = 2;
const BARE = 4;
const CONFINED = 8;
const IN_ARROW = 16;

/** The number of children, where the kind settles it. */
function arity(kind: TermKind): number | undefined {
  if (kind === 'call') return undefined;
  const index = TERM_KINDS.indexOf(kind);
  if (index < BINARY_OPERATIONS.length) return 2;
  return index < BINARY_OPERATIONS.length + UNARY_OPERATIONS.length || kind === 'each' ? 1 : 0;
}

/** Starts are stored as distances from the parent's start, which can be negative. */
const zigzag = (distance: number): number => (distance < 0 ? -2 * distance - 1 : 2 * distance);
const unzigzag = (stored: number): number => (stored % 2 ? -(stored + 1) / 2 : stored / 2);

export function encodeSite(site: Site, intern: (text: string) => number): string {
  let out = '';
  const put = (whole: number): void => {
    for (; whole >= BASE; whole = Math.floor(whole / BASE)) out += DIGITS[BASE + (whole % BASE)];
    out += DIGITS[whole];
  };
  const putText = (text: string | undefined): void => put(text === undefined ? 0 : intern(text) + 1);
  const putTerm = (term: Term, parentStart: number): void => {
    const { path, name, from, children } = term;
    const flags = (path ? HAS_PATH : 0) | (name ? HAS_NAME : 0) | (from ? HAS_FROM : 0) | (term.ignored ? IGNORED : 0);
    put(flags * TERM_KINDS.length + TERM_KINDS.indexOf(term.kind));
    put(zigzag(term.start - parentStart));
    put(term.length);
    put(term.slot - NO_SLOT);
    if (path) {
      put(path.root - NO_SLOT);
      put(path.keys.length);
      for (const key of path.keys) put(typeof key === 'string' ? 2 * intern(key) + 1 : 2 * (key - NO_SLOT));
    }
    if (name) putText(name);
    if (from) putText(from);
    if (arity(term.kind) === undefined) put(children.length);
    for (const child of children) putTerm(child, term.start);
  };

  const { root, sink } = site;
  putTerm(root, 0);
  put(site.functionId);
  putText(site.functionName);
  putText(site.target);
  const { deep, guarded, bare, confined, inArrow } = site;
  const flags = (deep ? DEEP : 0) | (guarded ? GUARDED : 0) | (bare ? BARE : 0) | (confined ? CONFINED : 0) | (inArrow ? IN_ARROW : 0);
  put(flags * (SINK_KINDS.length + 1) + (sink ? SINK_KINDS.indexOf(sink.kind) + 1 : 0));
  if (sink) {
    put(zigzag(sink.start - root.start));
    put(sink.length);
  }
  return out;
}

export function decodeSite(encoded: string, strings: string[]): Site {
  let at = 0;
  const take = (): number => {
    const digit = DIGITS.indexOf(encoded[at++]);
    return digit < BASE ? digit : digit - BASE + BASE * take();
  };
  const takeText = (): string | undefined => {
    const stored = take();
    return stored ? strings[stored - 1] : undefined;
  };
  const takeMany = <T>(count: number, takeOne: () => T): T[] => {
    const all: T[] = [];
    while (all.length < count) all[all.length] = takeOne();
    return all;
  };
  const takeKey = (): string | number => {
    const stored = take();
    return stored % 2 ? strings[(stored - 1) / 2] : stored / 2 + NO_SLOT;
  };
  const takeTerm = (parentStart: number): Term => {
    const head = take();
    const kind = TERM_KINDS[head % TERM_KINDS.length];
    const flags = (head / TERM_KINDS.length) | 0;
    const start = parentStart + unzigzag(take());
    return {
      kind,
      start,
      length: take(),
      slot: take() + NO_SLOT,
      path: flags & HAS_PATH ? { root: take() + NO_SLOT, keys: takeMany(take(), takeKey) } : undefined,
      name: flags & HAS_NAME ? takeText() : undefined,
      from: flags & HAS_FROM ? takeText() : undefined,
      ignored: (flags & IGNORED) > 0,
      children: takeMany(arity(kind) ?? take(), () => takeTerm(start)),
    };
  };

  const root = takeTerm(0);
  const functionId = take();
  const functionName = takeText();
  const target = takeText();
  const tail = take();
  const sinkIndex = tail % (SINK_KINDS.length + 1);
  const flags = (tail / (SINK_KINDS.length + 1)) | 0;
  return {
    root,
    functionId,
    functionName,
    target,
    deep: (flags & DEEP) > 0,
    guarded: (flags & GUARDED) > 0,
    bare: (flags & BARE) > 0,
    confined: (flags & CONFINED) > 0,
    inArrow: (flags & IN_ARROW) > 0,
    sink: sinkIndex ? { kind: SINK_KINDS[sinkIndex - 1], start: root.start + unzigzag(take()), length: take() } : undefined,
  };
}
