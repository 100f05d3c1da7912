import Delaunator from 'delaunator';

let seed = 1;
const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
const coordinates = Float64Array.from({ length: 2 * 40_000 }, random);

export const run = () => new Delaunator(coordinates).triangles[100];
export const makeNaN = () =>
  Delaunator.from([
    [0, 0],
    [1, 0],
    [Infinity, 1],
    [-Infinity, 2],
  ]);
