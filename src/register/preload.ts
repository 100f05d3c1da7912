/** What the command puts in `NODE_OPTIONS`, for every process and worker of the run. */
import { install, isHooksThread, isInstalled } from './install.js';
import { RUN_VARIABLE } from '../project/run.js';
import type { Run } from '../project/run.js';

const described = process.env[RUN_VARIABLE];
if (described && !isInstalled() && !isHooksThread()) install(JSON.parse(described) as Run);
