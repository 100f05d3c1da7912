/** Rewrites one program in place. Both the Babel plugin and the text transform are shells round this. */
import { relative, sep } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import type * as t from '@babel/types';
import { packageAt } from '../../runtime/contract/report.js';
import { GLOBAL_NAME, READ_NOW, STARTED } from '../../runtime/contract/site.js';
import { hashOf } from '../source/hash.js';
import { linesOf } from '../source/lines.js';
import { locateThrough } from '../source/originals.js';
import type { InputMap, Locate, Original } from '../source/originals.js';
import type { Format } from '../source/parse.js';
import { findBindings } from './analysis/bindings.js';
import type { Bindings } from './analysis/bindings.js';
import { markConfined } from './analysis/confinement.js';
import { findKinds } from './analysis/kinds.js';
import { READ_BY_COMPILERS } from './analysis/known-calls.js';
import { findMeanings } from './analysis/meanings.js';
import { findVariables } from './analysis/variables.js';
import { VALUE } from './context.js';
import type { Context } from './context.js';
import { atStart, moduleTracker, runtimeImport, scriptTable, scriptTracker } from './emit/link.js';
import { buildTable } from './emit/table.js';
import type { TableOptions } from './emit/table.js';
import { visitStatements } from './rewrites/declarations.js';
import { withDeclaration } from './rewrites/functions.js';
import type { ChildKeys } from './syntax.js';
import { visit } from './visit.js';
import * as make from './emit/nodes.js';

/** Larger than any real bundle. `bench/limits.js` measures 90 to 240 bytes of memory for each byte of a library. */
export const MAX_SOURCE_LENGTH = 20 * 2 ** 20;

/** The heap that a word or a punctuation mark can take: 240 bytes in a minified library, 530 in pure arithmetic, and a margin. */
const HEAP_PER_TOKEN = 650;

export interface Job extends TableOptions {
  source: string;
  /** Absolute paths. */
  filename: string;
  keys: ChildKeys;
  /** What the file is, unless its own `import` or `export` shows it to be a module. */
  format: Format | ((bindings: Bindings) => Format);
  /** What the file imports the runtime as. Absent where that is loaded beforehand. */
  runtime?: string;
  inputMap?: InputMap;
  branchless?: boolean;
  /** It may run in a browser, where a NaN must be followed without its tag. */
  mayLoseTags?: boolean;
  /** Without it, a file that imports the runtime is taken to be on its way into a bundle. */
  mayBeBundled?: boolean;
  warn(this: void, message: string): void;
}

/** The statements that the caller must add at the two ends of the program. */
export interface Additions {
  format: Format;
  first: t.Statement[];
  last: t.Statement[];
}

/** A full heap ends the process, and that may be the program's own. */
export function checkSize(source: string): void {
  if (source.length > MAX_SOURCE_LENGTH) throw new RangeError(`it is larger than ${MAX_SOURCE_LENGTH / 2 ** 20} MB`);
  let room = getHeapStatistics().heap_size_limit / HEAP_PER_TOKEN;
  if (source.length < room) return;
  for (const token = /\w+|\S/g; token.test(source);) {
    if (--room < 0) throw new RangeError('tracing it could fill the heap (--max-old-space-size makes that larger)');
  }
}

function unusedName(bindings: Bindings, wanted: string): string {
  while (bindings.names.has(wanted)) wanted += '$';
  return wanted;
}

function findPureCalls(source: string): Set<number> {
  return new Set([...source.matchAll(/\/\*\s*[#@]__PURE__\s*\*\/\s*/g)].map((found) => found.index + found[0].length));
}

function compiledNamesIn({ body }: t.Program): Map<string, string> {
  const imports = body
    .filter((statement) => statement.type === 'ImportDeclaration')
    .filter(({ source }) => READ_BY_COMPILERS.test(source.value));
  return new Map(imports.flatMap(({ specifiers, source }) => specifiers.map(({ local }) => [local.name, source.value] as const)));
}

function locator({ inputMap, warn }: Job, generated: Original): Locate {
  const asItIs: Locate = ({ start, length }) => ({ start, length, original: generated });
  try {
    return inputMap ? locateThrough(inputMap, generated, warn) : asItIs;
  } catch (error) {
    warn(`its source map is broken (${(error as Error).message}), so positions are those of the compiled file`);
    return asItIs;
  }
}

/** Gives nothing, and changes nothing, when the file has no site or is traced already. Throws before any change when it is past a limit. */
export function instrument(program: t.Program, job: Job): Additions | undefined {
  const { source, filename, root, keys, settings } = job;
  checkSize(source);
  const bindings = findBindings(program, keys);
  if (bindings.globals.has(GLOBAL_NAME)) return undefined;
  const format = bindings.hasModuleSyntax ? 'module' : typeof job.format === 'function' ? job.format(bindings) : job.format;
  if (format === 'script') for (const binding of bindings.all) binding.foreign ||= binding.mayBeGlobal;
  const meanings = findMeanings(bindings);

  const pathHash = hashOf(relative(root, filename)).toString(36);
  const scriptKey = pathHash + hashOf(source).toString(36);
  // Jest lets a mock factory use only those outer variables whose names start with "mock".
  const helper = unusedName(bindings, `${bindings.names.has('jest') ? 'mock' : ''}$n${pathHash.slice(-3)}`);
  const notingName = format === 'script' ? GLOBAL_NAME : unusedName(bindings, `${helper}q`);
  const inPackage = packageAt({ file: relative(root, filename).split(sep).join('/') }) !== undefined;
  const temporaryNames: string[] = [];
  const cx: Context = {
    source,
    keys,
    bindings,
    meanings,
    kindOf: findKinds(bindings, meanings),
    visit: (node, use) => visit(cx, node, use) as typeof node,
    variables: new Map(),
    definitions: new Map(),
    inPackage,
    isLight: inPackage && !job.mayLoseTags && settings?.tags !== false,
    isScript: format === 'script',
    mayBeBundled: job.mayBeBundled ?? job.runtime !== undefined,
    calls: [],
    literals: 0,
    compiledNames: compiledNamesIn(program),
    infinity: settings?.infinity ?? false,
    branchless: job.branchless ?? false,
    tracker: () => (format === 'script' ? scriptTracker(scriptKey) : make.name(helper)),
    trackerName: format === 'script' ? GLOBAL_NAME : helper,
    notingName,
    spreadingName: unusedName(bindings, `${helper}s`),
    addsStatements: !(job.branchless && job.runtime !== undefined),
    // Evaluated code may use names that the file does not show.
    temporaryName: (index) => (temporaryNames[index] ??= unusedName(bindings, bindings.dynamic ? `$nt${index}` : `$${index}`)),
    fileTemporaries: job.branchless && format !== 'script' ? [] : undefined,
    pureAt: findPureCalls(source),
    owner: { node: program, id: 0, name: undefined, temporaries: undefined, loops: [], calls: 0, result: VALUE },
    owners: 0,
    sites: [],
    widest: 1,
    stableIds: {},
  };

  findVariables(cx);
  const visitProgram = (): void => visitStatements(cx, program, 'body');
  const declaration = format === 'script' ? visitProgram() : withDeclaration(cx, visitProgram);
  markConfined(cx);
  const eager = settings?.json !== undefined;
  if (cx.sites.length === 0 && cx.calls.length === 0 && !eager) return undefined;

  const generated: Original = { file: filename, text: source, lines: linesOf(source) };
  const json = JSON.stringify(buildTable(cx, locator(job, generated), generated, job));
  const first = job.runtime === undefined ? [] : [runtimeImport(format, job.runtime)];
  if (format === 'script') first.push(scriptTable(scriptKey, json));
  // A setting such as `json` must act even if no NaN is born.
  if (eager) first.push(atStart(cx.tracker(), cx.trackerName, READ_NOW));
  if (cx.calls.length > 0 && cx.addsStatements) first.push(atStart(cx.tracker(), cx.trackerName, STARTED));
  const declarations = [...(declaration ? [declaration] : []), ...(cx.fileTemporaries?.length ? [make.declare(cx.fileTemporaries)] : [])];
  const switches = cx.mayPauseSpreads ? [notingName, cx.spreadingName] : [notingName];
  return { format, first, last: format === 'script' ? [] : [...declarations, ...moduleTracker(helper, switches, json, cx.widest)] };
}
