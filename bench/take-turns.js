// Times several builds of one workload, each in a process of its own.
import { fork } from 'node:child_process';
import { join } from 'node:path';
import { REPOSITORY } from './prepare.js';

function startWorkload(node, file) {
  const child = fork(join(import.meta.dirname, 'time-run.js'), [file], { execPath: node, execArgv: ['--expose-gc'], cwd: REPOSITORY });
  const ask = (request) =>
    new Promise((resolve, reject) => {
      const fail = () => reject(new Error(`${file} ended early`));
      child.once('exit', fail).once('message', (answer) => {
        child.off('exit', fail);
        resolve(answer);
      });
      child.send(request);
    });
  return { ask, stop: () => child.kill(), milliseconds: Infinity, results: new Set() };
}

/**
 * The processes take turns run by run, so that a slow spell of the machine falls on all of them.
 * Gives for each file its best time, its results, the tool found on, and how its heap grew once warm.
 */
export async function takeTurns(node, files, turns) {
  const all = files.map((file) => startWorkload(node, file));
  try {
    for (let turn = 0; turn < turns; turn++) {
      for (const each of all) {
        if (turn === 3) each.warmHeap = await each.ask('heap');
        const { milliseconds, result } = await each.ask('run');
        each.milliseconds = Math.min(each.milliseconds, milliseconds);
        each.results.add(result);
      }
    }
    for (const each of all) Object.assign(each, { heapGrowth: (await each.ask('heap')) - each.warmHeap, tool: await each.ask('tool') });
    return all;
  } finally {
    for (const { stop } of all) stop();
  }
}
