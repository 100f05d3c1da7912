/** In the page: sends findings to the development server, and keeps the overlay up to date. */
/// <reference types="vite/types/importMeta.d.ts" />
import type { BrowserEngine } from '../../../runtime/browser/host.js';
import type { Finding, Position } from '../../../runtime/contract/finding.js';
import { keyOf } from '../../../runtime/contract/report.js';
import type { Overlay, createOverlay } from '../../overlay/index.js';
import { isFinding } from '../../report/validate.js';
import { CHANNEL, FINDING_EVENT, REPLACED_EVENT } from './protocol.js';
import type { Broadcast, ServerFacts } from './protocol.js';
import type { Replacing } from './replaced.js';

declare const SERVER: ServerFacts;

/** Counts and trails grow after a finding is first shown. */
const REFRESH_MS = 1000;

const { fetch, setTimeout, clearTimeout } = globalThis;
const { origin } = new URL(import.meta.url);
const ofWorkers = new Map<string, Finding[]>();
let sent = new Set<string>();
let overlay: Promise<Overlay> | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

function openInEditor({ file, line, column }: Position): void {
  const query = new URLSearchParams({ file: `${SERVER.root}/${file}:${line}:${column}` });
  void fetch(`${origin}${SERVER.base}__open-in-editor?${query}`, { mode: 'no-cors' });
}

async function loadOverlay(): Promise<Overlay> {
  // @ts-expect-error The server resolves this address.
  const loaded = (await import('/@nantrace/overlay.js')) as { createOverlay: typeof createOverlay };
  return loaded.createOverlay({ openInEditor });
}

function show(engine: BrowserEngine): void {
  const findings = [engine.shown(), ...ofWorkers.values()].flat();
  const keys = findings.map(({ origin, cause, status }) => status + keyOf(origin, cause));
  findings.forEach((finding, index) => sent.has(keys[index]) || import.meta.hot?.send(FINDING_EVENT, finding));
  sent = new Set(keys);
  if (SERVER.overlay && findings.length > 0) overlay ??= loadOverlay();
  void overlay?.then((loaded) => loaded.show(findings));
  clearTimeout(timer);
  if (findings.length > 0) timer = setTimeout(() => show(engine), REFRESH_MS);
}

/** Gives the function to call when the engine has shown a finding. */
export function start(engine: BrowserEngine, replacing: Replacing): () => void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = ({ data }: MessageEvent<Broadcast>) => {
    if (typeof data !== 'object' || !Array.isArray(data?.findings)) return;
    ofWorkers.set(data.worker, data.findings.filter(isFinding));
    show(engine);
  };
  channel.postMessage('listening' satisfies Broadcast);

  import.meta.hot?.on(REPLACED_EVENT, (files: string[]) => {
    replacing.begin(files);
    for (const [worker, findings] of ofWorkers)
      ofWorkers.set(
        worker,
        findings.filter(({ origin }) => !files.includes(origin.file)),
      );
    show(engine);
  });
  import.meta.hot?.on('vite:afterUpdate', replacing.end);

  show(engine);
  return () => show(engine);
}
