// What needs a terminal or a debugger.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect } from 'vitest';
import WebSocket from 'ws';
import { CLI, NODE, start } from '../support/project.js';
import { BIRTH, test } from './programs.js';

const PAUSES = `function area(box) {\n  return box.w * box.h;\n}\nconsole.log(area({ w: 3 }));`;

/** Attaches to the process, and gives the value of `box.w` where it pauses. */
async function inspect({ child, seen, ended }) {
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  await seen('For help');
  const socket = new WebSocket(/ws:\/\/\S+/.exec(output)[0]);
  await once(socket, 'open');
  const send = (method, params, id = 1) => socket.send(JSON.stringify({ id, method, params }));
  const value = new Promise((resolve) =>
    socket.on('message', (text) => {
      const { id, method, params, result } = JSON.parse(text);
      if (id === 2) resolve(result.result.value);
      if (method !== 'Debugger.paused') return;
      const { callFrameId } = params.callFrames.find(({ functionName }) => functionName === 'area');
      send('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'box.w' }, 2);
    }),
  );
  send('Debugger.enable');
  send('Runtime.runIfWaitingForDebugger');
  const found = await Promise.race([value, ended]);
  socket.close();
  return [found, (await ended).code];
}

test('--break pauses an attached debugger at the birth', async (project) => {
  const { root } = project({ 'app.js': PAUSES });
  expect(await inspect(start(NODE, [CLI, '--break', '--', NODE, '--inspect-wait=127.0.0.1:0', 'app.js'], { cwd: root }))).toEqual([3, 0]);
});

test('--break does not wait where nobody can attach', async (project) => {
  const { code, stderr } = await project({ 'app.js': PAUSES }).nantrace(['--break', 'app.js']);
  expect([code, stderr]).toEqual([0, expect.stringContaining('--inspect-wait')]);
});

describe.runIf(spawnSync('script', ['--version']).stdout?.includes('util-linux'))('on a terminal', () => {
  const onTerminal = ({ root }, args, env) =>
    start('script', ['-qec', `'${NODE}' ${args.replace('nantrace', `'${CLI}'`)}`, '/dev/null'], {
      cwd: root,
      env: { TERM: 'xterm', ...env },
    });

  test('--break waits for a debugger', async (project) => {
    const run = onTerminal(project({ 'app.js': PAUSES }), '--inspect-port=127.0.0.1:0 nantrace --break app.js');
    expect(await inspect(run)).toEqual([3, 0]);
  });

  test('the report has colour, unless NO_COLOR is set', async (project) => {
    const app = project({ 'app.js': BIRTH });
    expect((await onTerminal(app, 'nantrace app.js').ended).stdout).toContain('\x1b[31m');
    expect((await onTerminal(app, 'nantrace app.js', { NO_COLOR: '1' }).ended).stdout).not.toContain('\x1b');
    expect((await app.nantrace(['app.js'], { env: { FORCE_COLOR: '1' } })).stderr).toContain('\x1b[31m');
  });

  test('a file that will take long is named while it is prepared, and only then', async (project) => {
    const app = project({ 'app.js': `console.log(process.pid * 0);\n/*${' '.repeat(2_000_000)}*/` });
    expect((await onTerminal(app, 'nantrace app.js').ended).stdout).toContain('nantrace: preparing app.js\r\x1b[K');
    expect((await onTerminal(app, 'nantrace app.js').ended).stdout).not.toContain('preparing');
    expect((await app.nantrace(['app.js'], { env: { NANTRACE_CACHE: 'off' } })).stderr).toBe('nantrace: no NaN in 1 file\n');
  });
});
