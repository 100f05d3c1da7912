/** Makes a file ready to run in Node. It loads the parser, so it is itself loaded only when the cache misses. */
import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import type { BuildSettings } from '../../runtime/site.js';
import { findBindings } from '../plugin/bindings.js';
import { compile, composeMaps, transform } from '../transform/index.js';
import type { SourceMap, Traced } from '../transform/index.js';
import { parse } from '../transform/parse.js';
import { VISITOR_KEYS } from '@babel/types';

export interface Wanted {
  source: string;
  filename: string;
  root: string;
  traces: boolean;
  /** It is TypeScript or JSX that nothing has compiled. */
  compiles: boolean;
  /** `detect` lets the syntax of a file that is compiled decide. */
  format: 'module' | 'commonjs' | 'detect';
  settings: BuildSettings | undefined;
}

export interface Prepared {
  /** Absent when the file runs as it is. */
  code?: string;
  format: 'module' | 'commonjs';
  warnings: string[];
}

/** Whether Node itself will refuse the code, and say so better than a warning could. */
function hasSyntaxError(source: string, format: Prepared['format']): boolean {
  const refuses = (type: string): boolean =>
    spawnSync(process.execPath, ['--check', `--input-type=${type}`], { input: source, env: { ...process.env, NODE_OPTIONS: '' } }).status !== 0;
  return refuses('module') && (format === 'module' || refuses('commonjs'));
}

/** TypeScript that mixes `import` with `require` or `__dirname` is meant to be compiled to CommonJS. */
function detectFormat({ source, filename }: Wanted): Prepared['format'] {
  const program = parse(source, filename, undefined);
  const { globals, hasModuleSyntax } = findBindings(program, VISITOR_KEYS);
  const needsCommonJs =
    ['require', 'module', 'exports', '__dirname', '__filename'].some((name) => globals.has(name)) ||
    program.body.some(({ type }) => type === 'TSExportAssignment' || type === 'TSImportEqualsDeclaration');
  return hasModuleSyntax && (!needsCommonJs || source.includes('import.meta')) ? 'module' : 'commonjs';
}

function inlineMap(map: SourceMap, keepsSource: boolean): string {
  const sources = map.sources.map((source) => pathToFileURL(source).href);
  const json = JSON.stringify({ ...map, sources, sourcesContent: keepsSource ? map.sourcesContent : undefined });
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString('base64')}\n`;
}

function traceOrWarn(wanted: Wanted, format: Prepared['format'], warnings: string[]): Traced | undefined {
  const { source, filename, root, settings } = wanted;
  try {
    return transform({ code: source, filename, root, format, settings, warn: (message) => void warnings.push(message) });
  } catch (error) {
    const { message } = error as Error;
    const unparsed = error instanceof SyntaxError;
    if (unparsed && (wanted.compiles || hasSyntaxError(source, format))) return undefined;
    const tooDeep = message.includes('call stack');
    warnings.splice(0, Infinity, `not traced, because ${unparsed ? `Babel cannot parse it: ${message}` : tooDeep ? 'its syntax is nested too deeply' : message}`);
    return undefined;
  }
}

function formatFor(wanted: Wanted): Prepared['format'] {
  try {
    return wanted.format === 'detect' ? detectFormat(wanted) : wanted.format;
  } catch {
    // Compiling reports the syntax error, with its place.
    return 'module';
  }
}

export function prepare(wanted: Wanted): Prepared {
  const { source, filename } = wanted;
  const format = formatFor(wanted);
  const warnings: string[] = [];
  const traced = wanted.traces ? traceOrWarn(wanted, format, warnings) : undefined;
  const compiled = wanted.compiles ? compileOrThrow(traced?.code ?? source, filename, format) : undefined;
  const steps = [compiled && { ...compiled.map, sources: [filename] }, traced?.map].filter((map) => map !== undefined);
  if (steps.length === 0) return { format, warnings };
  // A debugger shows the source from the map, and frames of compiled input take their names from it.
  const keepsSource = wanted.settings?.mode === 'break' || traced?.inputMap !== undefined;
  return { code: (compiled ?? traced)!.code + inlineMap(composeMaps(steps, traced?.inputMap), keepsSource), format, warnings };
}

function compileOrThrow(code: string, filename: string, format: Prepared['format']): ReturnType<typeof compile> {
  try {
    return compile(code, filename, format === 'commonjs');
  } catch (error) {
    // Babel's own frames and fields say nothing about the user's file.
    const plain = new SyntaxError((error as Error).message);
    plain.stack = `SyntaxError: ${plain.message}`;
    throw plain;
  }
}
