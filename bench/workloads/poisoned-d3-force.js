import { simulate } from './d3-force.js';

export const run = () => simulate('middle');
export { makeNaN } from './d3-force.js';
