// A TypeScript program with many kinds of birth, each marked «so», and what is expected of it.
const MARKED = `import { sqrt } from './lib';
import * as lib from './lib';
enum Unit { Px = 4 }
const GAP = 8;
export let shared: any;
export function product(item: any) { return «item.price * item.qty»; }
export function inner(a: any, b: number) { return b + «a.x / b» - 1; }
export function grouped(a: any, b: number) { return «(b + 1) * (a.y)»; }
export function wrapped(a: any, b: number) { return («a.y - b») * 2; }
export function asserted(a: any) { return «(a.n as number) * a.m!»; }
export function typed(a: any) { return «a.k * (<number>a.j)»; }
export function indexed(a: any, b: number) { return «a['k'] % [b, b][b + 5]»; }
export function negated(a: any) { return «-a.v»; }
export function converted(a: any) { return «+a.text»; }
export function parsed(a: any) { return «parseInt(a.text, 10)»; }
export function numbered(a: any) { return «Number(\`\${a.text}px\`)»; }
export function quoted(a: any) { return «a.text * ("2)" as any).length»; }
export function rooted(a: any, b: number) { return «Math.sqrt(-b)»; }
export function imported(a: any, b: number) { return «sqrt(-b)»; }
export function spaced(a: any, b: number) { return «lib.sqrt(b - 9)»; }
export function powered(a: any, b: number) { return «a.base ** b»; }
export function compound(a: any, b: number) { let sum = b; «sum += a.more»; return sum; }
export function stepped(a: any) { const own = { ...a }; «own.count++»; return own.count; }
export function prefixed(a: any) { const own = { ...a }; return «--own.count»; }
export function optional(a: any, b: number) { return «a.box?.width * b»; }
export function chained(a: any, b: number) { return «b * a.box?.size?.height»; }
export function fallback(a: any, b: number) { return «(a.one ?? a.two) * b»; }
export function constant(a: any) { return «a.left * Unit.Px»; }
export function inlined(a: any) { return «GAP * a.columns»; }
export function fraction(a: any) { return «0.5 * a.top»; }
export function large(a: any) { return «a.seconds * 1_000»; }
export function exported(a: any, b: number) { return «shared * b»; }
export function called(a: any, b: number) { return «b * a.nothing(1, [2])»; }
export function dated(a: any) { return «new Date(a.text)».getTime(); }
export function mapped(a: any) { return «[a.text].map(Number)»[0]; }
export function broken(a: any, b: number) {
  return «a.first /* metres */ *
    // A comment with a bracket (and a quote's mark.
    b»;
}
export function listed(a: any, b: number) {
  return «Math.max(
    a.low,
    b,
  )»;
}
export const arrow = (a: any, b: number): number => «b / a.depth»;
export function method(a: any, b: number) { return new Shape().area(b); }
class Shape {
  side: any;
  area(scale: number) { return «this.side * scale»; }
}
export function silenced(a: any) {
  // nantrace-ignore-next-line
  return a.quiet * 2;
}
`;

export const SOURCE = MARKED.replace(/[«»]/g, '');

export const EXPECTED = [...MARKED.matchAll(/«([^»]*)»/g)].map(({ index, 1: expression }) => {
  const lines = MARKED.slice(0, index).split('\n');
  const name = [...MARKED.slice(0, index).matchAll(/export (?:function|const) (\w+)|^ {2}(area)/gm)].at(-1);
  return `app.ts:${lines.length}:${lines.at(-1).length + 1} ${name[1] ?? name[2]} ${expression}`;
});

export const SUPPORT = {
  'lib.js': 'exports.sqrt = Math.sqrt;',
  'main.js': `for (const f of Object.values(require('./app.js'))) if (f) String(f({ text: 'x', nothing() {} }, 3));`,
};
