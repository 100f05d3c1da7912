// Runs one built workload in this process, and prints its best time, its result, and proof that the tool was on.
import { createRequire } from 'node:module';

const WARM_UP_MS = 400;
const MEASURE_MS = 400;
const MIN_RUNS = 3;

const { run, makeNaN } = createRequire(import.meta.url)(process.argv[2]);
globalThis.__nantrace?.configure({ mode: 'silent' });

/** Processor time, which another process on the machine disturbs less than it does the clock. */
function now() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function repeatFor(milliseconds) {
  let best = Infinity;
  for (let runs = 0, end = now() + milliseconds; runs < MIN_RUNS || now() < end; runs++) {
    const start = now();
    run();
    best = Math.min(best, now() - start);
  }
  return best;
}

function heapInUse() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const result = String(run());
repeatFor(WARM_UP_MS);
const heapBefore = heapInUse();
run();
const milliseconds = repeatFor(MEASURE_MS);
const heapGrowth = heapInUse() - heapBefore;

const births = () => globalThis.__nantrace?.findings().reduce((sum, { count }) => sum + count, 0) ?? 0;
const birthsBefore = births();
makeNaN();
const counted = Object.values(globalThis.__coverage__ ?? {}).some(({ s }) => Object.values(s).some(Boolean));
const tool = births() > birthsBefore ? 'nantrace' : counted ? 'istanbul' : 'plain';
console.log(JSON.stringify({ milliseconds, result, heapGrowth, tool }));
