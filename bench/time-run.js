// Holds one built workload, and runs it each time that the parent process asks.
import { createRequire } from 'node:module';

const { run, makeNaN } = createRequire(import.meta.url)(process.argv[2]);
globalThis.__nantrace?.configure({ mode: 'silent' });

const REQUESTS = {
  run() {
    const start = performance.now();
    const result = String(run());
    return { milliseconds: performance.now() - start, result };
  },
  heap() {
    globalThis.gc();
    return process.memoryUsage().heapUsed;
  },
  /** Which tool is really on. */
  tool() {
    const births = () => globalThis.__nantrace?.findings().reduce((sum, { count }) => sum + count, 0) ?? 0;
    const before = births();
    makeNaN();
    const counted = Object.values(globalThis.__coverage__ ?? {}).some(({ s }) => Object.values(s).some(Boolean));
    return births() > before ? 'nantrace' : counted ? 'istanbul' : 'plain';
  },
};

process.on('message', (request) => process.send(REQUESTS[request]()));
