/** `node --import nantrace/register app.js`. It takes the command's flags from the variable `NANTRACE`. */
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { UsageError, parseFlagsIn } from '../cli/flags.js';
import { findProjectRoot, warn } from '../../runtime/node/for-tools.js';
import type { Options } from '../project/options.js';
import { install, isHooksThread, isInstalled } from './install.js';
import { RUN_VARIABLE } from '../project/run.js';
import type { Run } from '../project/run.js';

function optionsFromEnvironment(): Options {
  try {
    return parseFlagsIn(process.env.NANTRACE ?? '');
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    warn(`in NANTRACE: ${error.message}`);
    return process.exit(2);
  }
}

/** The first process of a run. Workers and forks inherit the flag, and through the spool it answers for them too. */
function lead(): void {
  const options = optionsFromEnvironment();
  const json = options.json && resolve(options.json);
  const run: Run = { options, root: findProjectRoot(process.cwd()), prints: true };
  if (json || options.fail) {
    run.spool = mkdtempSync(join(tmpdir(), 'nantrace-'));
    process.env[RUN_VARIABLE] = JSON.stringify(run);
  }
  install(run, { json, fail: options.fail });
}

if (!isInstalled() && !isHooksThread()) {
  const described = process.env[RUN_VARIABLE];
  if (described) install(JSON.parse(described) as Run);
  else lead();
}
