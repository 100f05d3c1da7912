import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createProject, where } from '../support/project.js';
import { STORED, finding, reportOf, step } from './samples.js';

describe('nantrace report', () => {
  test('merges the reports of real runs and adds up their counts', async () => {
    const project = createProject({
      'main.js':
        'const half = (x) => x / 2;\nfor (const word of process.argv.slice(2)) half(word);\nif (process.argv[3]) Math.sqrt(-1) > 0;',
    });
    await project.nantrace(['--json', 'a.json', 'main.js', 'one']);
    await project.nantrace(['--json', 'b.json', 'main.js', 'two', 'three']);
    const { code, stdout, stderr } = await project.nantrace(['report', 'a.json', 'b.json', '--json', 'out/all.json']);
    expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
    expect(stderr).toContain('nantrace: 2 NaN origins (4 times)');
    expect(JSON.parse(project.read('out/all.json')).findings.map(({ origin, count }) => [where(origin), count])).toEqual([
      ['main.js:3:22', 1],
      ['main.js:1:21', 3],
    ]);
  });

  test('opens a stored report of version 1 whole', async () => {
    const project = createProject({ 'old.json': STORED });
    const { code, stderr } = await project.nantrace(['report', 'old.json', '--all', '--json', 'new.json', '--html', 'page.html']);
    expect(code).toBe(0);
    const { findings } = JSON.parse(STORED);
    expect(findings).toHaveLength(6);
    expect(JSON.parse(project.read('new.json')).findings).toEqual(findings);
    for (const { origin } of findings) for (const text of [stderr, project.read('page.html')]) expect(text).toContain(where(origin));
  });

  test('shows a report that has only the required fields', async () => {
    const project = createProject({ 'a.json': reportOf(finding()) });
    expect((await project.nantrace(['report', 'a.json'])).stderr).toBe(
      'NaN born at src/cart.js:2:17\n\n  price * qty\n  price is 9.5\n  qty   is undefined\n\nnantrace: 1 NaN origin (once)\n',
    );
  });

  test('keeps the fields that it does not know, from every report', async () => {
    const extended = (name) => {
      const extra = { [name]: 1, shared: name };
      return JSON.stringify({
        version: 1,
        ...extra,
        findings: [finding({ ...extra, origin: { ...finding().origin, ...extra }, trail: [step('leak', 5, extra)] })],
      });
    };
    const project = createProject({ 'a.json': extended('a'), 'b.json': extended('b') });
    await project.nantrace(['report', 'a.json', 'b.json', '--json', 'a.json']);
    const extra = { a: 1, b: 1, shared: 'a' };
    expect(JSON.parse(project.read('a.json'))).toMatchObject({
      ...extra,
      findings: [{ ...extra, count: 2, origin: extra, trail: [extra] }],
    });
  });

  test('counts a file once, however often it is named', async () => {
    const project = createProject({ 'a.json': reportOf(finding()) });
    expect((await project.nantrace(['report', 'a.json', './a.json'])).stderr).toContain('(once)');
  });

  test('--fail minds only unhandled findings, and --all shows the handled ones', async () => {
    const project = createProject({
      'bad.json': reportOf(finding()),
      'handled.json': reportOf(finding({ status: 'handled' })),
      'none.json': reportOf(),
    });
    expect((await project.nantrace(['report', '--fail', 'bad.json', '--html', 'page.html'])).code).toBe(1);
    expect(existsSync(project.path('page.html'))).toBe(true);
    expect(await project.nantrace(['report', '--fail', 'handled.json'])).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('born at'),
    });
    expect((await project.nantrace(['report', '--all', 'handled.json'])).stderr).toContain('NaN born at src/cart.js:2:17 (handled)');
    expect(await project.nantrace(['report', '--fail', 'none.json'])).toMatchObject({ code: 0, stderr: 'nantrace: no findings\n' });
  });

  test('keeps contained findings apart, until one gets out in another report', async () => {
    const inside = (line) => finding({ line, status: 'handled', contained: true });
    const project = createProject({
      'a.json': JSON.stringify({ version: 1, findings: [], contained: [inside(1), inside(2)] }),
      'b.json': reportOf(finding({ line: 2 })),
    });
    const { stderr } = await project.nantrace(['report', 'a.json', 'b.json', '--all', '--json', 'out.json']);
    expect(stderr.match(/NaN born at.*/g)).toEqual(['NaN born at src/cart.js:2:17 (2 times)', 'NaN born at src/cart.js:1:17 (contained)']);
    expect(JSON.parse(project.read('out.json'))).toEqual({
      version: 1,
      findings: [finding({ line: 2, count: 2 })],
      contained: [inside(1)],
    });
  });

  test('takes a report of the first release for a baseline, and names what is new and what is gone', async () => {
    const [gone, ...kept] = JSON.parse(STORED).findings;
    const project = createProject({ 'known.json': STORED, 'same.json': reportOf(...kept), 'new.json': reportOf(finding()) });
    const same = await project.nantrace(['report', '--fail', '--baseline', 'known.json', 'same.json', '--json', 'marked.json']);
    expect(same.code).toBe(0);
    expect(same.stderr).toMatch(`nantrace: 1 entry of the baseline known.json no longer occurs:\n  ${where(gone.origin)}`);
    expect(same.stderr).toMatch(/^nantrace: no new NaN; .*\d in the baseline/m);
    expect((await project.nantrace(['report', '--fail', '--baseline', 'known.json', 'same.json', 'new.json'])).code).toBe(1);
    expect((await project.nantrace(['report', '--fail', 'marked.json'])).code).toBe(0);
    expect((await project.nantrace(['report', '--fail', 'marked.json', 'same.json'])).code).toBe(1);
  });

  test('takes nothing from a file that a report names', async () => {
    const project = createProject({ 'a.json': reportOf(finding()), 'src/cart.js': 'private\nprivate\nprivate\n' });
    const { stderr } = await project.nantrace(['report', 'a.json', '--html', 'page.html']);
    expect(stderr + project.read('page.html')).not.toContain('private');
  });
});

describe('a report that was saved again reads the same', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['with a byte-order mark', `\ufeff${STORED}`],
    ['with CRLF', STORED.replaceAll('\n', '\r\n')],
    ['as PowerShell does', utf16(`\ufeff${STORED.replaceAll('\n', '\r\n')}`)],
    ['as UTF-16LE without a mark', utf16(STORED)],
    ['as UTF-16BE', utf16(`\ufeff${STORED}`).swap16()],
    ['as UTF-16BE without a mark', utf16(STORED).swap16()],
  ])('%s', async (_, content) => {
    const project = createProject({ 'a.json': content });
    await project.nantrace(['report', 'a.json', '--json', 'out.json']);
    expect(JSON.parse(project.read('out.json'))).toEqual(JSON.parse(STORED));
  });
});

describe('bad input gets one line and exit code 2, and changes no file', () => {
  async function refusal(files, args) {
    const before = { 'good.json': STORED, 'out.json': 'old', 'out.html': 'old' };
    const project = createProject({ ...before, ...files });
    const names = readdirSync(project.root);
    const { code, stdout, stderr } = await project.nantrace(['report', ...args]);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(/^nantrace: \P{Cc}+\n$/u);
    for (const [name, content] of Object.entries(before)) expect(project.read(name)).toBe(content);
    expect(readdirSync(project.root)).toEqual(names);
    return stderr;
  }

  const bytes = Buffer.from(STORED);
  test.each([
    ['empty', '', 'is empty'],
    ['cut after a finding', STORED.slice(0, STORED.indexOf('\n    },') + 6), 'is cut short'],
    ['cut inside a character', bytes.subarray(0, bytes.indexOf('十') + 1), 'is cut short'],
    ['UTF-16 cut at an odd byte', Buffer.from(STORED, 'utf16le').subarray(0, 301), 'is cut short'],
    ['newer', '{ "version": 2, "origins": {} }', 'has version 2'],
    ['a log', '\x1b[31mNaN born\nat', 'is not a nantrace report: it is not JSON'],
    ['a package.json', '{ "version": "2.0.0" }', 'is not a nantrace report'],
    ['a source map', '{ "version": 3, "sources": [], "mappings": "" }', 'has version 3'],
    ['null', 'null', 'is not a nantrace report'],
    ['without findings', '{ "version": 1 }', 'is not a nantrace report: it has no list of findings'],
    [
      'with a damaged finding',
      reportOf(finding(), finding({ count: '3' })),
      'is not a nantrace report: findings[1].count is not a whole number',
    ],
    [
      'with a damaged contained finding',
      '{ "version": 1, "findings": [], "contained": [{}] }',
      'is not a nantrace report: contained[0].origin is missing',
    ],
    ['in a legacy code page', Buffer.from(reportOf(finding({ message: 'größe' })), 'latin1'), 'is neither UTF-8 nor UTF-16'],
  ])('a file that is %s', async (_, content, words) => {
    expect(await refusal({ 'bad.json': content }, ['good.json', 'bad.json', '--json', 'out.json', '--html', 'out.html'])).toContain(
      `bad.json ${words}`,
    );
  });

  test.each([
    [[], 'no report given'],
    [['gone.json'], 'cannot read gone.json: there is no such file'],
    [['node_modules'], 'cannot read node_modules: it is a folder'],
    [['good.json', '--throw'], '--throw acts on a running program'],
    [['--html', 'out.json', 'good.json'], '--html out.json would overwrite a report'],
    [['good.json', '--html', 'both', '--json', 'both'], '--html both would overwrite a report'],
    [['good.json', '--html', 'out.html', '--json', 'node_modules'], 'cannot write node_modules'],
  ])('the arguments %j', async (args, words) => {
    expect(await refusal({}, args)).toContain(words);
  });
});
