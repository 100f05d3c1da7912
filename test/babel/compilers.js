// Real compilers, each as a function from the text of `app.ts` to `{ code, map }`.
import { transformSync as babel } from '@babel/core';
import remapping from '@jridgewell/remapping';
import { transformSync as esbuild } from 'esbuild';
import { minifySync } from 'vite';
import ts from 'typescript';

const withoutComment = (code) => code.replace(/\/\/# sourceMappingURL=\S*$/, '');

const tsc = (target) => (source) => {
  const compilerOptions = { target, module: 'commonjs', sourceMap: true, removeComments: true, ignoreDeprecations: '6.0' };
  const { outputText, sourceMapText } = ts.transpileModule(source, { fileName: 'app.ts', compilerOptions });
  return { code: withoutComment(outputText), map: JSON.parse(sourceMapText) };
};

const viaEsbuild = (options) => (source) => {
  const { code, map } = esbuild(source, { loader: 'ts', format: 'cjs', sourcefile: 'app.ts', sourcemap: true, ...options });
  return { code, map: JSON.parse(map) };
};

const viaBabel =
  (...presets) =>
  (source) =>
    babel(source, { filename: 'app.ts', configFile: false, sourceMaps: true, presets: [...presets, '@babel/preset-typescript'] });

const thenMinified = (compile) => (source) => {
  const first = compile(source);
  const { code, map } = minifySync('app.js', first.code, { sourcemap: true });
  return { code, map: JSON.parse(remapping([map, first.map], () => null).toString()) };
};

export const COMPILERS = {
  tsc: tsc('es2022'),
  'tsc for ES5': tsc('es5'),
  esbuild: viaEsbuild({}),
  'esbuild, minified': viaEsbuild({ minify: true, target: 'es2017' }),
  Babel: viaBabel(['@babel/preset-env', { targets: 'node 20' }]),
  'Babel for ES5': viaBabel(['@babel/preset-env', { targets: 'ie 11' }]),
  'tsc, then a minifier': thenMinified(tsc('es2022')),
};
