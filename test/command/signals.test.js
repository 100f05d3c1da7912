import { expect } from 'vitest';
import { CLI, NODE, start } from '../support/project.js';
import { BIRTH, count, origins, test } from './programs.js';

/** In a process group of its own, as a shell starts it. */
const launch = ({ root }, ...args) => start(NODE, [CLI, '--json', 'out.json', ...args], { cwd: root, detached: true });

const ctrlC = ({ pid }) => process.kill(-pid, 'SIGINT');

test.each({
  'Ctrl-C': [ctrlC, 'SIGINT'],
  kill: [(child) => child.kill('SIGTERM'), 'SIGTERM'],
  'a closed terminal': [({ pid }) => process.kill(-pid, 'SIGHUP'), 'SIGHUP'],
})('a busy loop is reported and ends by its signal', async (project, [send, name]) => {
  const app = project({ 'app.js': `const kept = ({}).a * 2;\nrequire('fs').writeSync(1, 'ready');\nfor (;;);` });
  const { child, seen, ended } = launch(app, 'app.js');
  await seen('ready');
  send(child);
  const { signal, stderr } = await ended;
  expect([signal, count(stderr, 'NaN born at app.js:1:14')]).toEqual([name, 1]);
  expect(origins(JSON.parse(app.read('out.json')).findings)).toEqual(['app.js:1:14']);
});

test("the program's own listener hears each signal once", async (project) => {
  const app = project({
    'app.js': `let heard = 0;
      process.on('SIGINT', () => console.log('heard ' + ++heard));
      process.on('SIGUSR2', () => process.exit(heard));
      setInterval(() => {}, 1000);
      ${BIRTH}`,
  });
  const { child, seen, ended } = launch(app, 'app.js');
  await seen('NaN born');
  child.kill('SIGINT');
  await seen('heard 1');
  ctrlC(child);
  await seen('heard 2');
  child.kill('SIGUSR2');
  expect((await ended).code).toBe(2);
});

test('the program does not outlive a command that is killed outright', async (project) => {
  const { child, seen, ended } = launch(project({ 'app.js': `${BIRTH} setTimeout(() => console.log('survived'), 60_000);` }), 'app.js');
  await seen('NaN born');
  child.kill('SIGKILL');
  expect((await ended).stdout).toBe('NaN\n');
});
