import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY, createProject, start, where } from '../support/project.js';

const BUN = join(REPOSITORY, 'node_modules/.bin/bun');
const QUIET = { DO_NOT_TRACK: '1' };

const APP = {
  'node_modules/old/index.js': 'exports.half = function (n) { return n / 2; };\nexports.isSloppy = (function () { return !!this; })();',
  'app.ts': `import { half, isSloppy } from 'old';
enum Unit { Px = 'px' }
const area = (box: { width?: number }) => box.width! * 2;
console.log(\`\${area({})}\${Unit.Px}\`, String(half()), isSloppy);`,
};

const bun = (project, args, env) => start(BUN, args, { cwd: project.root, env: { ...QUIET, ...env } }).ended;

test.concurrent('the preload traces TypeScript and watches CommonJS packages, from the cache too', async (test) => {
  const project = createProject(APP, { test });
  for (const flags of ['', '--fail']) {
    const { code, stdout, stderr } = await bun(project, ['--preload', 'nantrace/bun', 'app.ts'], { NANTRACE: flags });
    expect({ code, stdout }).toEqual({ code: flags ? 1 : 0, stdout: 'NaNpx NaN true\n' });
    expect(stderr).toContain('NaN born at app.ts:3:43');
    expect(stderr).toContain('NaN born at node_modules/old/index.js:1:38');
    expect(stderr).toContain('in 1 file and 1 package');
  }
});

test.concurrent('the command brings the preload, with its flags', async (test) => {
  const project = createProject(APP, { test });
  const { code, findings } = await project.trace(['--fail', '--exclude', 'app.ts', '--deps', 'old', '--', BUN, 'app.ts'], { env: QUIET });
  expect([code, findings.map(({ origin }) => where(origin))]).toEqual([1, ['node_modules/old/index.js:1:38']]);
});

test.concurrent('a tool that Bun runs is not watched', async (test) => {
  const project = createProject({ ...APP, 'node_modules/tool/cli.js': `console.log(String(require('old').half()));` }, { test });
  const { stdout, findings } = await project.trace(['--', BUN, 'node_modules/tool/cli.js'], { env: QUIET });
  expect([stdout, findings]).toEqual(['NaN\n', []]);
});

test.concurrent.for([[[]], [['--parallel=2']]])('bun test %j fails for a NaN, and writes inline snapshots', async ([flags], test) => {
  const testOf = (body) => `import { expect, test } from 'bun:test';\ntest('it', () => { ${body} });`;
  const project = createProject(
    {
      'bunfig.toml': '[test]\npreload = ["nantrace/bun"]',
      'size.test.js': testOf('expect(`${globalThis.width * 2}px`).toBeString();'),
      'snapshot.test.js': testOf(`expect(Number('3') * 2).toMatchInlineSnapshot();`),
    },
    { test },
  );
  const { code, stderr } = await bun(project, ['test', ...flags], { NANTRACE: '--fail', CI: 'false' });
  expect(code).toBe(1);
  expect(stderr).toContain('NaN born at size.test.js:2:30');
  expect(project.read('snapshot.test.js')).toContain('toMatchInlineSnapshot(`6`)');
  project.write('size.test.js', testOf('expect(Math.abs(-1) * 2).toBe(2);'));
  expect((await bun(project, ['test', ...flags], { NANTRACE: '--fail' })).code).toBe(0);
});
