/** What the command puts in `NODE_OPTIONS`, for every process and worker of the run. */
import { RUN_VARIABLE } from '../project/run.js';
import type { Run } from '../project/run.js';
import { install, isHooksThread } from './install.js';
import { isInstalled } from './join.js';

// Deno obeys `NODE_OPTIONS` too, but runs no hooks, and may be forbidden to read the environment.
const described = 'Deno' in globalThis ? undefined : process.env[RUN_VARIABLE];
if (described && !isInstalled() && !isHooksThread()) install(JSON.parse(described) as Run);
