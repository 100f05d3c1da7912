/** `nantrace <script>` and `nantrace -- <command>`. */
import { spawn } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants as system, tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import type { Finding } from '../../runtime/contract/finding.js';
import { findProjectRoot, spoolQuietly, warn, writeReport } from '../../runtime/node/for-tools.js';
import { namesIn } from '../project/options.js';
import type { Options } from '../project/options.js';
import { ownFile } from '../project/own-files.js';
import { RUN_VARIABLE, withNodeOption } from '../project/run.js';
import type { Run } from '../project/run.js';
import { UsageError } from './flags.js';
import type { CommandLine } from './flags.js';
import { createGatherer } from './gather.js';
import { forwardSignals } from './signals.js';

const POLL_MS = 200;

function findScript(script: string | undefined): string {
  if (script === undefined) throw new UsageError('no script given (nantrace --help shows the usage)');
  try {
    return createRequire(import.meta.url).resolve(resolve(script));
  } catch {
    const hint = existsSync(script) || /[./\\]/.test(script) ? '' : `; to trace a command, write nantrace -- ${script} …`;
    throw new UsageError(`cannot find the script ${script}${hint}`);
  }
}

/** Better now than after a long run. */
export function checkWritable(file: string): void {
  try {
    mkdirSync(dirname(resolve(file)), { recursive: true });
    if (existsSync(file) && statSync(file).isDirectory()) throw new Error('it is a folder');
    accessSync(existsSync(file) ? file : dirname(resolve(file)), constants.W_OK);
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${(error as Error).message}`);
  }
}

function warnOfUnknownPackages({ deps }: Options, root: string): void {
  const folders = createRequire(join(root, 'package.json')).resolve.paths('any') ?? [];
  for (const name of namesIn(deps)) {
    const installed = folders.some((folder) => existsSync(join(folder, name)) || existsSync(join(folder, '.pnpm/node_modules', name)));
    if (!name.includes('*') && !installed) warn(`--deps ${name}: the project's node_modules has no such package`);
  }
}

function environmentFor(run: Run, { action }: CommandLine): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = { ...process.env, [RUN_VARIABLE]: JSON.stringify(run) };
  env.NODE_OPTIONS = withNodeOption(env.NODE_OPTIONS, '--require', ownFile('preload.cjs'));
  if (action === 'command') {
    const name = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
    env[name] = [env[name], join(run.root, 'node_modules', '.bin')].join(delimiter);
  }
  return env;
}

/** Flags for the debugger reach this process first, but are meant for the program. */
function leaveDebuggerPort(): void {
  if (`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes('--inspect')) process.getBuiltinModule('node:inspector').close();
}

/** A run that this one is part of counts its findings too, and does not print them again. */
function passOutward(findings: Finding[]): void {
  const { spool } = JSON.parse(process.env[RUN_VARIABLE] || '{}') as Partial<Run>;
  if (spool && existsSync(spool)) spoolQuietly(spool, findings);
}

export function run(line: CommandLine): void {
  const { options, rest, action } = line;
  const script = action === 'script' ? findScript(rest[0]) : undefined;
  if (rest.length === 0) throw new UsageError('no command after --');
  if (options.json) checkWritable(options.json);
  const root = findProjectRoot(process.cwd());
  warnOfUnknownPackages(options, root);

  const spool = mkdtempSync(join(tmpdir(), 'nantrace-'));
  const env = environmentFor({ options, root, script, spool, prints: false }, line);
  leaveDebuggerPort();
  // On Windows npm and its kin are batch files, which only a shell can start.
  const child =
    action === 'script'
      ? spawn(process.execPath, [...process.execArgv, ...rest], { stdio: 'inherit', env })
      : process.platform === 'win32'
        ? spawn(rest.map((part) => (/[\s"&|<>^]/.test(part) ? `"${part.replaceAll('"', '""')}"` : part)).join(' '), {
            stdio: 'inherit',
            env,
            shell: true,
          })
        : spawn(rest[0], rest.slice(1), { stdio: 'inherit', env });
  const stopForwarding = forwardSignals(child, spool);
  const gatherer = createGatherer(spool, root, options.all ?? false);
  const polling = setInterval(() => gatherer.poll(), POLL_MS);

  function tidy(): void {
    clearInterval(polling);
    stopForwarding();
    rmSync(spool, { recursive: true, force: true, maxRetries: 3 });
  }

  child.on('error', (error: NodeJS.ErrnoException) => {
    tidy();
    warn(error.code === 'ENOENT' ? `cannot find the command ${rest[0]}` : `cannot start ${rest[0]}: ${error.message}`);
    process.exitCode = 2;
  });

  child.on('exit', (code, signal) => {
    const findings = gatherer.finish();
    passOutward(findings);
    const failed = options.fail && findings.some(({ status }) => status === 'unhandled');
    process.exitCode = signal ? 128 + system.signals[signal] : code || (failed ? 1 : 0);
    try {
      if (options.json) writeReport(resolve(options.json), findings);
    } catch (error) {
      warn(`cannot write ${options.json}: ${(error as Error).message}`);
      process.exitCode ||= 2;
    }
    tidy();
    // Node would take SIGUSR1 for a request to debug.
    if (signal && signal !== 'SIGUSR1') process.kill(process.pid, signal);
  });
}
