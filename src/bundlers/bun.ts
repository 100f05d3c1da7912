/** `nantrace/bun`: for `bun --preload` and `bun test`. Like `nantrace/register`, it takes the command's flags from the variable `NANTRACE`. */
import { readFileSync } from 'node:fs';
import { projectPath, warn } from '../../runtime/node/for-tools.js';
import type { NodeEngine } from '../../runtime/node/realm.js';
import { loadLate } from '../project/own-files.js';
import type { Run } from '../project/run.js';
import { isInstalled, joinRun } from '../register/join.js';
import type { Conclusion } from '../register/join.js';
import { joinOrLead } from '../register/lead.js';
import { mapComment } from '../source/map-comment.js';
import { formatByName, tracerNoting } from './core.js';
import type { Tracer } from './core.js';

type Load = (file: { path: string }) => { contents: string } | undefined;

declare const Bun: {
  version: string;
  semver: { order(a: string, b: string): number };
  plugin(plugin: { name: string; setup(build: { onLoad(which: { filter: RegExp }, load: Load): void }): void }): void;
};

/** Earlier versions take all that a plugin loads for an ES module, and let it pass over no file. */
const OLDEST_BUN = '1.5.0';

const maps = new Map<string, string>();

/** Bun finds the call to write into by its column, which tracing moves. */
function writesSnapshots(code: string): boolean {
  const updates = process.execArgv.concat(process.argv).some((flag) => flag === '-u' || flag === '--update-snapshots');
  return (updates ? /InlineSnapshot\(/ : /InlineSnapshot\(\s*\)/).test(code);
}

function load(tracer: Tracer, filename: string): ReturnType<Load> {
  if (!tracer.wants(filename)) return undefined;
  const code = readFileSync(filename, 'utf8');
  // Bun runs the output of its own bundler without compiling it, and in a wrapper.
  if (code.startsWith('// @bun')) return void tracer.warnUnparsed(filename, new Error('bun build made it'));
  if (writesSnapshots(code)) return void tracer.warnUnparsed(filename, new Error('an inline snapshot is about to be written into it'));
  const result = tracer.trace({ code, filename, format: () => formatByName(filename) });
  if (result instanceof SyntaxError) return void tracer.warnUnparsed(filename, result);
  if (result) maps.set(filename, mapComment(result.wholeMap()));
  return result && { contents: result.code };
}

/** `bun test` ends without an `exit` event. */
function concludeAfterTests(engine: NodeEngine): void {
  try {
    loadLate<{ afterAll(hook: () => void): void }>('bun:test').afterAll(() => engine.conclude());
  } catch {
    // This is no test run.
  }
}

function install(run: Run, conclusion?: Conclusion): void {
  const engine = joinRun(run, conclusion, { codeOf: (file) => maps.get(file) });
  concludeAfterTests(engine);
  if (Bun.semver.order(Bun.version, OLDEST_BUN) < 0) return warn(`nothing is traced, because that needs Bun ${OLDEST_BUN} or later`);
  // The other options reach the runtime directly.
  const { include, exclude, deps, infinity } = run.options;
  const tracer = tracerNoting({ include, exclude, deps, infinity }, run.root, (file, outcome) =>
    engine.noteLoaded({ file: projectPath(run.root, file), ...outcome }),
  );
  Bun.plugin({ name: 'nantrace', setup: (build) => build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, ({ path }) => load(tracer, path)) });
}

if (!('Bun' in globalThis)) warn('nantrace/bun is for Bun; Node takes --import nantrace/register');
else if (!isInstalled()) joinOrLead(install);
