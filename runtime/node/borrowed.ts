/** What the engine's realm takes from the program's realm. Functions are kept as they were at the start. */
import type * as Fs from 'node:fs';
import type * as Path from 'node:path';
import type { Host } from '../state/host.js';

export interface Outside {
  process: NodeJS.Process;
  getBuiltinModule: NodeJS.Process['getBuiltinModule'];
  /** The program's `JSON.parse`, which makes objects of the program's realm. */
  parse(text: string): unknown;
  errorAtBirth: Host['errorFor'];
}

const FS_FUNCTIONS = [
  'closeSync',
  'existsSync',
  'mkdirSync',
  'openSync',
  'readFileSync',
  'readSync',
  'readdirSync',
  'renameSync',
  'rmSync',
  'statSync',
  'unlinkSync',
  'writeFileSync',
  'writeSync',
] as const;

export let process: NodeJS.Process;
export let builtIn: Outside['getBuiltinModule'];
export let fs: Pick<typeof Fs, (typeof FS_FUNCTIONS)[number]>;
/** Not `join`, which calls the program's `Array.prototype.push`. */
export let path: Omit<typeof Path, 'join'>;
export let bytesOf: (text: string, encoding?: 'base64') => Buffer;
export let cwd: () => string;
export let addListener: NodeJS.EventEmitter['on'];

export function connect(outside: Pick<Outside, 'process' | 'getBuiltinModule'>): void {
  ({ process, getBuiltinModule: builtIn } = outside);
  const all = builtIn('node:fs');
  fs = Object.fromEntries(FS_FUNCTIONS.map((name) => [name, all[name]])) as typeof fs;
  path = { ...builtIn('node:path') };
  // `Buffer.from` refills its pool through a function that the program may have replaced.
  const { alloc, byteLength } = builtIn('node:buffer').Buffer;
  bytesOf = (text, encoding) => alloc(byteLength(text, encoding), text, encoding);
  cwd = Reflect.apply(Function.prototype.bind, process.cwd, [process]);
  // In Bun, `process` has an emitter of its own.
  addListener = (Object.getPrototypeOf(process) as NodeJS.EventEmitter).on;
}
