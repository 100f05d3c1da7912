// Traces a snippet and runs it in this process, against the built runtime.
import * as nantrace from 'nantrace';
import { transform } from '../../src/transform/index.ts';

const AsyncFunction = (async () => {}).constructor;
let files = 0;

function traced(code, filename, settings) {
  const scopeOf = (file) => (file.includes('node_modules') ? 'watched' : 'project');
  return transform({ code, filename, root: '/project', format: 'commonjs', settings, scopeOf, warn: console.warn })?.code ?? code;
}

/** Prints nowhere. */
const quiet = { log() {}, warn() {}, error() {} };

/**
 * The snippet as a function. It can use `nantrace`, and `outside`, whose functions are not traced.
 * `require('lib')` gives the `exports` of `lib`, the code of a watched package.
 */
export function compile(code, { outside, settings, lib = '', async = false } = {}) {
  const source = async ? `return (async () => {${code}\n})();` : code;
  const load = new Function('exports', 'console', traced(lib, `/project/node_modules/lib/${++files}.js`, settings));
  const run = new (async ? AsyncFunction : Function)(
    'nantrace',
    'outside',
    'require',
    'console',
    traced(source, `/project/snippet-${files}.js`, settings),
  );
  return () => {
    const exports = {};
    load(exports, quiet);
    return run(nantrace, outside, () => exports, quiet);
  };
}

/** `{ result, findings }` */
export const evaluate = (code, options) => nantrace.capture(compile(code, options));

/** Each finding as `expression: cause`, with ` (handled)` where it is. */
export const summarize = (findings) =>
  findings.map(({ origin, cause, status }) => `${origin.expression}: ${cause}${status === 'handled' ? ' (handled)' : ''}`);

export const trailOf = ({ trail }) => trail.map(({ kind, expression }) => `${kind} ${expression}`);
