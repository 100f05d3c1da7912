import { readFileSync } from 'node:fs';
import { Position, parse } from 'acorn';

const source = readFileSync('node_modules/matter-js/build/matter.js', 'utf8');

export const run = () => parse(source, { ecmaVersion: 2022 }).end + parse(source, { ecmaVersion: 2022, locations: true }).loc.end.line;
export const makeNaN = () => new Position(1).offset(1);
