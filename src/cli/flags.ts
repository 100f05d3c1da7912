/** The command line. */
import { parseArgs } from 'node:util';
import type { Options } from '../project/options.js';

/** A mistake of the user's: one line, and exit code 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** By name, because each bundle has its own copy of the class. */
export const isUsageError = (error: unknown): error is UsageError => error instanceof Error && error.name === 'UsageError';

export const HELP = `Usage: nantrace [options] <script> [args]    run a JS or TS file
       nantrace [options] -- <command>       trace every Node process and worker of a command
       nantrace report <json>... [options]   merge saved reports and show them

Options:
  --json FILE      write the report to FILE
  --fail           exit with 1 if there is an unhandled finding
  --all            show handled findings too
  --throw          throw a NaNError at the birth
  --break          pause the debugger at the birth
  --deps a,b-*     trace these packages too ('*' for all)
  --include GLOB   trace only the project files that match (repeatable)
  --exclude GLOB   leave the files that match untraced (repeatable)
  --no-tags        leave the bits of every NaN alone
  --infinity       also report where Infinity is born
  --html FILE      with report: write one self-contained page
  -h, --help       show this text
  -v, --version    show the version
`;

const FLAGS = {
  json: { type: 'string' },
  html: { type: 'string' },
  fail: { type: 'boolean' },
  all: { type: 'boolean' },
  throw: { type: 'boolean' },
  break: { type: 'boolean' },
  deps: { type: 'string', multiple: true },
  include: { type: 'string', multiple: true },
  exclude: { type: 'string', multiple: true },
  'no-tags': { type: 'boolean' },
  infinity: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export interface CommandLine {
  options: Options;
  html?: string;
  help?: boolean;
  version?: boolean;
  /** The script and its arguments, the command after `--`, or the files of `report`. */
  rest: string[];
  action: 'script' | 'command' | 'report';
}

const tokensOf = (args: string[]) => parseArgs({ args, options: FLAGS, strict: false, allowPositionals: true, tokens: true });

function unknownOption(flag: string): UsageError {
  const isNodes = flag.startsWith('--') && process.allowedNodeEnvironmentFlags.has(flag);
  return new UsageError(
    `unknown option ${flag} (${isNodes ? `to give it to Node, write nantrace -- node ${flag} …` : 'nantrace --help lists the options'})`,
  );
}

function readFlags(args: string[]): Omit<CommandLine, 'action'> {
  const { tokens, values, positionals } = tokensOf(args);
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    if (!Object.hasOwn(FLAGS, token.name)) throw unknownOption(token.rawName);
    const takesValue = FLAGS[token.name as keyof typeof FLAGS].type === 'string';
    if (takesValue && (!token.value || (!token.inlineValue && token.value.startsWith('-'))))
      throw new UsageError(`${token.rawName} needs a value`);
    if (!takesValue && token.value !== undefined) throw new UsageError(`${token.rawName} takes no value`);
  }
  const {
    html,
    help,
    version,
    'no-tags': noTags,
    ...options
  } = values as Options & Pick<CommandLine, 'html' | 'help' | 'version'> & { 'no-tags'?: boolean };
  if (options.throw && options.break) throw new UsageError('--throw and --break exclude each other');
  return { options: { ...options, ...(noTags && { tags: false }) }, html, help, version, rest: positionals };
}

/** Options end at the script or at `--`; what follows belongs to the program. */
export function parseCommandLine(args: string[]): CommandLine {
  const end = tokensOf(args).tokens.find(({ kind }) => kind !== 'option');
  if (end?.kind === 'positional' && end.value === 'report') return { ...readFlags(args.toSpliced(end.index, 1)), action: 'report' };
  const isCommand = end?.kind === 'option-terminator';
  const line = readFlags(args.slice(0, end?.index));
  if (line.html) throw new UsageError('--html belongs to nantrace report; save the findings with --json first');
  return { ...line, rest: end ? args.slice(end.index + (isCommand ? 1 : 0)) : [], action: isCommand ? 'command' : 'script' };
}

/** Flags in one string, where quotes keep a value with spaces together. */
export function parseFlagsIn(text: string): Options {
  const words = (text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  const { options, rest } = parseCommandLine(words);
  if (rest.length > 0) throw new UsageError(`${rest[0]} is not an option`);
  return options;
}
