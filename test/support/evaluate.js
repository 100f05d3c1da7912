// Traces a snippet and runs it in this process, against the built runtime.
import * as nantrace from 'nantrace';
import { transform } from '../../src/transform/index.ts';

const AsyncFunction = (async () => {}).constructor;
let files = 0;

/** The snippet as a function. It can use `nantrace`, and `outside`, whose functions are not traced. */
export function compile(code, { outside, settings, async = false } = {}) {
  const filename = `/project/snippet-${++files}.js`;
  const source = async ? `return (async () => {${code}\n})();` : code;
  const traced = transform({ code: source, filename, root: '/project', format: 'commonjs', settings, warn: console.warn });
  const run = new (async ? AsyncFunction : Function)('nantrace', 'outside', traced?.code ?? source);
  return () => run(nantrace, outside);
}

/** `{ result, findings }` */
export const evaluate = (code, options) => nantrace.capture(compile(code, options));

/** Each finding as `expression: cause`, with ` (handled)` where it is. */
export const summarize = (findings) =>
  findings.map(({ origin, cause, status }) => `${origin.expression}: ${cause}${status === 'handled' ? ' (handled)' : ''}`);

export const trailOf = ({ trail }) => trail.map(({ kind, expression }) => `${kind} ${expression}`);
