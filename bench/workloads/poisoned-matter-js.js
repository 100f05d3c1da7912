import { simulate } from './matter-js.js';

export const run = () => simulate('down', 36);
export { makeNaN } from './matter-js.js';
