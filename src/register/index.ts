/** `node --import nantrace/register app.js`. It takes the command's flags from the variable `NANTRACE`. */
import { resolve } from 'node:path';
import { findProjectRoot, warn } from '../../runtime/node/for-tools.js';
import { openSpool, termsOf } from '../cli/begin.js';
import { isUsageError, parseFlagsIn } from '../cli/flags.js';
import { install, isHooksThread, isInstalled } from './install.js';
import { RUN_VARIABLE } from '../project/run.js';
import type { Run } from '../project/run.js';

function orExit<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!isUsageError(error)) throw error;
    warn(`in NANTRACE: ${error.message}`);
    return process.exit(2);
  }
}

/** The first process of a run. Workers and forks inherit the flag, and through the spool it answers for them too. */
function lead(): void {
  const root = findProjectRoot(process.cwd());
  const options = orExit(() => parseFlagsIn(process.env.NANTRACE ?? ''));
  const terms = orExit(() => termsOf(options, root));
  const run: Run = { options, root, spool: openSpool(terms, root), prints: true };
  if (run.spool) process.env[RUN_VARIABLE] = JSON.stringify(run);
  install(run, { json: options.json && resolve(options.json), fail: options.fail, terms });
}

if (!isInstalled() && !isHooksThread()) {
  const described = process.env[RUN_VARIABLE];
  if (described) install(JSON.parse(described) as Run);
  else lead();
}
