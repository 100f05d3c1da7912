import type { Sale } from './sales.ts';

const STEP = 60;
const HEIGHT = 220;
const TOP = 1400;

const xOf = (index: number) => (index + 0.5) * STEP;
const yOf = (amount: number) => HEIGHT * (1 - amount / TOP);

export function draw(svg: SVGElement, sales: Sale[]) {
  const points = sales.map(({ amount }, index) => `${xOf(index)},${yOf(amount)}`);
  svg.querySelector('path')!.setAttribute('d', `M${points.join('L')}`);
  svg.querySelector('g')!.innerHTML = sales.map(({ month }, index) => `<text x="${xOf(index)}" y="${HEIGHT + 18}">${month}</text>`).join('');
}
