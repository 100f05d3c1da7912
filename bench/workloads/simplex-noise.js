import { createNoise2D, createNoise3D } from 'simplex-noise';

let seed = 1;
const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
const [flat, solid] = [createNoise2D(random), createNoise3D(random)];

export function run() {
  let sum = 0;
  for (let x = 0; x < 500; x++) for (let y = 0; y < 500; y++) sum += flat(x / 37, y / 37) + solid(x / 23, y / 23, 0.5);
  return sum;
}

export const makeNaN = () => flat(1);
