import { readFileSync } from 'node:fs';
import { Position, parse } from 'acorn';

// A tree that outgrows the young generation would make this a benchmark of the garbage collector.
const source = readFileSync('node_modules/gl-matrix/cjs/mat4.js', 'utf8');

export function run() {
  let lines = 0;
  for (let round = 0; round < 10; round++) lines += parse(source, { ecmaVersion: 2022, locations: true }).loc.end.line;
  return lines;
}

export const makeNaN = () => new Position(1).offset(1);
