// Random programs that send several values along routes which share their functions, objects and variables.
import fc from 'fast-check';

/** Each is on one line, and is shared by all the values. */
const SHARED = [
  'const same = (v) => v;',
  'function second(a, b) { return b; }',
  'function pick(flag, a, b) { let out; if (flag) out = a; else out = b; return out; }',
  'function deep(v, n) { return n > 0 ? deep(v, n - 1) : v; }',
  'const later = (v) => () => v;',
  'const boxed = (v) => ({ v });',
  'class Cell { constructor(v) { this.v = v; } get() { return this.v; } }',
  'function opened({ v }) { return v; }',
  'const apply = (f, v) => f(v);',
  'async function soon(v) { await 0; return v; }',
  'const map = new Map(), list = [0.5, 0.5, 0.5, 0.5], shelf = [{ v: 0.5 }, { v: 0.5 }, { v: 0.5 }, { v: 0.5 }];',
];

/** A hop has two halves, and the other values move between them. `IN` is the value, `KEPT` a variable of the hop's, and `N` the value's number. */
const HOPS = [
  ['const KEPT = IN;', 'KEPT'],
  ['const KEPT = same(IN);', 'KEPT'],
  ['const KEPT = second(1, IN);', 'KEPT'],
  ['const KEPT = pick(N % 2, IN, IN);', 'KEPT'],
  ['const KEPT = deep(IN, 3);', 'KEPT'],
  ['const KEPT = later(IN);', 'KEPT()'],
  ['const KEPT = boxed(IN);', 'KEPT.v'],
  ['const KEPT = { v: IN };', 'opened(KEPT)'],
  ['const KEPT = { inner: { v: IN } };', 'KEPT.inner.v'],
  ['const KEPT = [1, IN];', 'KEPT[1]'],
  ['const KEPT = new Cell(IN);', 'KEPT.get()'],
  ['const KEPT = apply(same, IN);', 'KEPT'],
  ['const KEPT = await soon(IN);', 'KEPT'],
  ['shelf[N].v = IN;', 'shelf[N].v'],
  ['list[N] = IN;', 'list[N]'],
  ['map.set(N, IN);', 'map.get(N)'],
];

export const VALUES = 3;

const route = fc.array(fc.constantFrom(...HOPS), { minLength: 1, maxLength: 4 });
export const routes = fc.array(route, { minLength: VALUES, maxLength: VALUES });

/**
 * The body of an async function. `start(n)` makes value n, and `end(name, n)` uses it at last.
 * `owners` has, for each line, the value that it belongs to, or nothing for a shared one.
 */
export function programOf(chosen, start, end) {
  const lines = SHARED.map((text) => ({ text }));
  const everyValue = (make) => chosen.forEach((hops, owner) => make(hops, owner) && lines.push({ text: make(hops, owner), owner }));
  const fill = (text, n, at) => text.replaceAll('IN', `v${n}_${at}`).replaceAll('KEPT', `kept${n}_${at}`).replaceAll('N', n);
  everyValue((_, n) => `const v${n}_0 = ${start(n)};`);
  for (let at = 0; at < 4; at++) {
    everyValue((hops, n) => hops[at] && fill(hops[at][0], n, at));
    everyValue((hops, n) => hops[at] && `const v${n}_${at + 1} = ${fill(hops[at][1], n, at)};`);
  }
  everyValue((hops, n) => end(`v${n}_${hops.length}`, n));
  return { code: lines.map(({ text }) => text).join('\n'), owners: lines.map(({ owner }) => owner) };
}

const ORIGINS = ['Number("a")', 'parseFloat("b")', 'Math.sqrt(-1)'];

/** Programs that give, for each of three NaNs, whether `explain` has named its origin. */
export function guessingPrograms(count, seed = 1) {
  return fc.sample(routes, { seed, numRuns: count }).map((chosen) => {
    const ask = (name, n) => `right.push(nantrace.explain(${name})?.origin.expression === '${ORIGINS[n]}');`;
    return `const right = [];\n${programOf(chosen, (n) => ORIGINS[n], ask).code}\nreturn right;`;
  });
}
