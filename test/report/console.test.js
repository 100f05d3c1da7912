import { stripVTControlCharacters } from 'node:util';
import { describe, expect, test } from 'vitest';
import { formatFinding, formatSummary } from '../../runtime/contract/text/format.ts';
import { CLI, NODE, createProject, start } from '../support/project.js';
import { finding, findingWith, step } from './samples.js';

const linesOf = (text) => text.split('\n').map((line) => line.trim().replace(/ +/g, ' '));

describe('the console report of a real run', () => {
  test('shows the source, the operands, the callers and the trail', async () => {
    const project = createProject({
      'cart.js':
        'function lineTotal(item) {\n\treturn item.price * item.qty;\n}\nconst sum = 1 + lineTotal({ price: 9.5, quantity: 2 });\nsum.toFixed(2);\n',
    });
    expect((await project.nantrace(['cart.js'])).stderr).toBe(`NaN born at cart.js:2:9 in lineTotal

  1 | function lineTotal(item) {
> 2 |   return item.price * item.qty;
    |          ^^^^^^^^^^^^^^^^^^^^^
  item.price is 9.5
  item.qty   is undefined (item has: price, quantity)

  called from  (anonymous)                                 cart.js:4:17
  spread to    1 + lineTotal({ price: 9.5, quantity: 2 })  cart.js:4:13
  leaked into  sum.toFixed(2)                              cart.js:5:1

nantrace: 1 NaN origin (once)
`);
  });

  test('states each operand once, whatever the cause, while the message in JSON stands alone', async () => {
    const project = createProject({
      'node_modules/lib/index.js': 'exports.ratio = () => 0 / 0;',
      'main.js': `const { ratio } = require('lib');
        const top = 0, bottom = 0, cosine = 1.5, word = '$&', size = 'big', day = 'soon', left = 1, right = 2;
        const results = [top / bottom, Math.acos(cosine), word * 2, parseFloat(size), new Date(day), ratio(left, right) + 1];`,
    });
    const { stderr, findings } = await project.trace(['main.js']);
    expect(findings.map(({ cause }) => cause).sort()).toEqual([
      'conversion',
      'domain',
      'external',
      'indeterminate',
      'invalid-date',
      'not-numeric',
    ]);
    const said = linesOf(stderr).join('\n');
    for (const { operands, message } of findings) {
      for (const { text, value } of operands.filter((operand) => operand.text !== operand.value)) {
        expect(said.split(`${text} is ${value}`), text).toHaveLength(2);
        expect(message).toContain(`${text} is ${value}`);
      }
    }
    expect(said).toContain('0 / 0 has no value.');
    expect(said).toContain('word is "$&", which does not convert to a number.');
  });

  test.skipIf(process.platform === 'win32')('shows terminal escapes in a program and its file name as text', async () => {
    const name = 'a\x1b[2J.js';
    const project = createProject({
      [name]:
        `const tools = { '\x1b[31mrun'(item) { return item['\x1b[1m'] * '\x9b5m\u202e'; } };\n` +
        `Object.values(tools)[0]({ '\\x1b]0;title\\x07': 1 }) + '\x1b[0m';`,
    });
    const { stderr } = await project.nantrace([name]);
    expect(stderr.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    for (const text of ['a\\u001b[2J.js:1', '\\u001b[31mrun', "item['\\u001b[1m']", '\\u009b5m\\u202e', '\\u001b]0;title\\u0007'])
      expect(stderr).toContain(text);
  });

  test('has colour only when asked, off a terminal, and the same text either way', async () => {
    const project = createProject({ 'main.js': 'let x;\nx * 2;' });
    const stderrWith = async (env) => (await project.nantrace(['main.js'], { env })).stderr;
    const plain = await stderrWith({});
    const coloured = await stderrWith({ FORCE_COLOR: '1' });
    expect(plain).not.toContain('\x1b');
    expect(coloured).toContain('\x1b[31mNaN born');
    expect(stripVTControlCharacters(coloured)).toBe(plain);
    expect(await stderrWith({ FORCE_COLOR: '0' })).toBe(plain);
  });

  test.runIf(process.platform === 'linux')('has colour on a terminal, unless NO_COLOR is set', async () => {
    const project = createProject({ 'main.js': 'let x;\nx * 2;' });
    // util-linux's `script` gives the command a terminal.
    const onTerminal = (env) =>
      start('script', ['-qec', `'${NODE}' '${CLI}' main.js`, '/dev/null'], { cwd: project.root, env: { TERM: 'xterm', ...env } }).ended;
    expect((await onTerminal({})).stdout).toContain('\x1b[31mNaN born');
    const { stdout } = await onTerminal({ NO_COLOR: '1' });
    expect(stdout).toContain('NaN born at main.js:2:1');
    expect(stdout).not.toContain('\x1b');
  });
});

describe('a finding as text', () => {
  test('lets no field move the cursor, start a line or turn the writing round', () => {
    const { sample } = findingWith('\x1b[2J\r\b\x9b\u202e\nnantrace: forged');
    const text = `${formatFinding(sample)}\n${formatSummary([sample, sample], false)}`;
    expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(text).not.toMatch(/^nantrace: forged/m);
    expect(text).toContain('value=\\u001b[2J\\u000d');
  });

  test('keeps the ends and the first leak of a long trail, and counts the rest', () => {
    const trail = Array.from({ length: 32 }, (_, index) => step([9, 20].includes(index) ? 'leak' : 'spread', index + 1));
    const rows = linesOf(formatFinding(finding({ trail, omittedSteps: 100 }))).slice(-11);
    expect(rows.map((row) => /step\d+|… .*/.exec(row)[0]).join(' ')).toBe(
      'step1 step2 step3 step4 … 5 more step10 … 118 more step29 step30 step31 step32',
    );
  });

  test("shows the project's own call, however deep in a package the birth is", () => {
    const frame = (file, line) => ({ file, line, column: 1, function: `f${line}` });
    const stack = [...Array.from({ length: 8 }, (_, line) => frame('node_modules/lib/a.js', line)), frame('app.js', 8), frame('app.js', 9)];
    expect(linesOf(formatFinding(finding({ stack }))).slice(-3)).toEqual([
      'called from f4 node_modules/lib/a.js:4:1',
      '… 3 more',
      'called from f8 app.js:8:1',
    ]);
  });

  test('puts the carets under the origin after wide characters', () => {
    const text = formatFinding(finding({ excerpt: { lines: ['合計 = price * qty;'], start: 5, length: 11 } }));
    expect(text).toContain('> 2 | 合計 = price * qty;\n    |        ^^^^^^^^^^^\n');
  });

  test('does not call an Infinity a NaN in the summary', () => {
    const infinite = finding({ cause: 'infinity' });
    expect(formatSummary([infinite], false)).toBe('nantrace: 1 Infinity origin (once)');
    expect(formatSummary([infinite, finding()], false)).toContain('2 NaN or Infinity origins');
  });
});
