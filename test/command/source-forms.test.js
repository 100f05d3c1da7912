// Source as people save it.
import { expect } from 'vitest';
import { BIRTH, count, origins, test } from './programs.js';

const BODY =
  'function f(o) {\n\treturn o.a * 2;\n}\nconsole.log(f({}), new Error().stack.split("\\n")[1].match(/:(\\d+):\\d+\\)?$/)[1]);\n';
const FORMS = {
  mark: [`\uFEFF${BIRTH}`, '1:17'],
  crlf: [BODY.replaceAll('\n', '\r\n'), '2:9'],
  cr: [BODY.replaceAll('\n', '\r'), '2:9'],
  shebang: [`#!/usr/bin/env node\r\n${BODY}`, '3:9'],
  'no last line break': [`${BODY}// the end`, '2:9'],
  'other scripts': ['const 幅 = {}, ширина = "😀"; console.log(幅.高さ * 2);', '1:42'],
  'latin-1': [Buffer.from(`// café\n${BODY}`, 'latin1'), '3:9'],
  'my fïle #1 100% (a)/50%25 [b]': [BODY, '2:9'],
};

test.each({ CommonJS: 'cjs', modules: 'mjs', TypeScript: 'mts' })(
  'every form gives the same origin and output',
  async (project, ending) => {
    const load = (name) =>
      ending === 'cjs' ? `require('./${name}');` : `import './${name.split('/').map(encodeURIComponent).join('/')}';`;
    const filesFor = (as) => ({
      [`app.${as}`]: Object.keys(FORMS)
        .map((name) => load(`${name}.${as}`))
        .join('\n'),
      ...Object.fromEntries(Object.entries(FORMS).map(([name, [source]]) => [`${name}.${as}`, source])),
    });
    const plain = ending.replace('ts', 'js');
    const { trace, node } = project({ ...filesFor(plain), ...filesFor(ending) });
    const { stdout, stderr, findings } = await trace([`app.${ending}`]);
    expect(stdout, stderr).toBe((await node([`app.${plain}`])).stdout);
    expect(origins(findings)).toEqual(
      Object.entries(FORMS)
        .map(([name, [, place]]) => `${name}.${ending}:${place}`)
        .sort(),
    );
    for (const { origin, stack } of findings) for (const frame of stack) expect([origin.file, `app.${ending}`]).toContain(frame.file);
  },
);

test('a project in a folder with an odd name, and a script without an ending', async (project) => {
  const { trace, path } = project({
    'é #1 50%/package.json': '{}',
    'é #1 50%/tool': `#!/usr/bin/env node\nimport('./a.ts');`,
    'é #1 50%/a.ts': BIRTH,
  });
  expect(origins((await trace(['tool'], { cwd: path('é #1 50%') })).findings)).toEqual(['a.ts:1:17']);
});

test('the code frame of a one-line bundle is cut round the column', async (project) => {
  const filler = 'var a=1;'.repeat(2000);
  const { stderr } = await project({ 'app.js': filler + BIRTH + filler }).nantrace(['app.js']);
  const [line, carets] = stderr.split('\n').slice(2);
  expect(stderr).toContain('app.js:1:16017');
  expect(line.length).toBeLessThan(200);
  expect(line.slice(carets.indexOf('^'), carets.length)).toBe('({}).a * 2');
});

test.each({
  CommonJS: ['app.cjs', 'const a = b * 2 +;'],
  'a module': ['app.mjs', 'const a = b * 2 +;'],
  'JSX in JavaScript': ['app.cjs', 'const a = <p>{b * 2}</p>;'],
  'a regular expression': ['app.cjs', 'const a = b * 2 + /(/;'],
})('a syntax error looks as it does without nantrace', async (project, [name, source]) => {
  const { node, nantrace } = project({ [name]: source });
  const shown = ({ code, stderr }) => [code, stderr.replace(/^ {4}at .*\n/gm, '')];
  const [code, stderr] = shown(await nantrace([name]));
  const [own, closing] = stderr.split(/^(?=nantrace: )/m);
  expect([code, own]).toEqual(shown(await node([name])));
  expect(closing).not.toContain('no NaN');
});

test('a syntax error in TypeScript names its place', async (project) => {
  const { code, stderr } = await project({ 'app.ts': 'let a: number;\nconst b = a * ;' }).nantrace(['app.ts']);
  expect(code).toBe(1);
  expect(stderr).toMatch(/SyntaxError.*app\.ts.*\(2:14\)/);
  expect(stderr).not.toContain('prepare.cjs');
});

test('a file that cannot be traced runs, with one warning', async (project) => {
  const { stdout, stderr } = await project({ 'app.js': `${BIRTH}${' '.repeat(21 * 2 ** 20)}` }).nantrace(['app.js']);
  expect([stdout, count(stderr, 'not traced, because'), count(stderr, 'no NaN')]).toEqual(['NaN\n', 1, 0]);
  expect(stderr).toMatch(/^nantrace: app\.js: not traced, because it is larger/);
});
