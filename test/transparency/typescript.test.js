// The text transform leaves types and JSX in place, so the traced text must mean the same to the compiler that comes next.
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { logOf } from './same.js';
import { VARIANTS, trace } from './variants.js';

const CASES = {
  'comparisons that look like type arguments': `
    const MAX = 5;
    const inside = (x: number, y: number) => [x < 0, MAX > y];
    log(inside(1, 2), ((x: number) => log(x < MAX, 1 > x, x < 1 | 2 > x))(0))`,
  'assertions round an operand or a target': `
    const box: { n?: number; list: unknown[] } = { list: [1] };
    let a: unknown = 2
    box.n! += 1; (box.list[0] as number)++; (a as number) *= 2
    a += box.n as number
    (log)(box, a, (a satisfies unknown as number) * box.n!, box?.list![0]! * 2, box.none?.x!.toFixed()!.length)`,
  'arrows with types, and arrows in conditionals': `
    const twice = <T,>(x: T): number => (x as number) * 2, pick = (c: boolean, n: number) => (c ? n += 1 : (x: number) => x * n);
    log(twice<number>(2), pick(true, 1), pick(false, 2)(3));`,
  'enums, namespaces and parameter properties': `
    const enum Bit { One = 1 << 0, Two = One * 2 }
    enum Size { Small = Bit.Two * 2, Large = "ab".length * Small }
    namespace Units { export let scale = Size.Small * 2; export const grow = () => (scale *= 2) + scale++ }
    abstract class Shape { constructor(readonly side: number, public area = side * side) {} abstract name: string; declare id: number }
    class Square extends Shape { name = \`\${this.side / Bit.One}\`; override toString(): string; toString(n?: number) { return n! * 2 + "" } }
    log(Size, Units.grow(), Units.scale, new Square(3), String(new Square(1)));`,
  decorators: `
    const mark = (n: number) => (value: unknown, { name }: { name: string }) => void log(name, n);
    let unit = 2, none: number;
    @mark(unit * 2) class Panel { @mark(none * 2) accessor width = unit * 3; @mark(unit++) draw() { return this.width / 2 } }
    log(new Panel().draw());`,
  JSX: `
    const React = { createElement: (...parts: unknown[]) => JSON.stringify(parts), Fragment: "f" };
    const Row = ({ n, list }: { n: number; list: number[] }) => <>
      <p key={n} width={n * 2} {...{ n }} title="a">{n} {/* none */} {n > 0 && <b>{list.map((x) => x / n)}</b>}</p>
    </>;
    log(Row({ n: 2, list: [4] }), Row({}));`,
};

const compile = (code) => transformSync(code, { loader: 'tsx', target: 'es2022' }).code;

test.for(Object.entries(CASES))('%s', async ([, code]) => {
  for (const variant of VARIANTS.filter(({ backEnd }) => backEnd === 'text')) {
    const untraced = await logOf(compile(code), variant);
    expect(untraced).not.toEqual([]);
    expect(await logOf(compile(trace(code, variant, 'main.tsx')), variant), variant.name).toEqual(untraced);
  }
});
