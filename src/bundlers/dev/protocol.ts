/** What Vite's development server, the page and its workers say to each other. */
import type { Finding } from '../../../runtime/contract/finding.js';

export const URL_PREFIX = '/@nantrace/';
export const RUNTIME_URL = `${URL_PREFIX}runtime.js`;
export const WORKER_URL = `${URL_PREFIX}worker.js`;

/** From the page, with a finding. */
export const FINDING_EVENT = 'nantrace:finding';
/** From the server, just before a hot update, with the project paths of the files that it replaces. */
export const REPLACED_EVENT = 'nantrace:replaced';

/** The `BroadcastChannel` of pages and workers. */
export const CHANNEL = 'nantrace';
/** A page that starts says `listening`. A worker tells all its findings then, and whenever it has a new one. */
export type Broadcast = 'listening' | { worker: string; findings: Finding[] };

/** The server puts this in place of `SERVER` in each script that it serves. */
export interface ServerFacts {
  base: string;
  /** The project root, with forward slashes. */
  root: string;
  overlay: boolean;
}
