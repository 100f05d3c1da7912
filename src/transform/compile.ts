/** Turns TypeScript and JSX into JavaScript, line for line, with no Babel config from the user. */
import type * as Babel from '@babel/core';
import type { getTsconfig } from 'get-tsconfig';
import { loadLate } from '../project/own-files.js';
import { isTypeScript } from '../source/parse.js';

export interface Compiled {
  code: string;
  map: object;
}

const ERROR_SETTINGS = ['prepareStackTrace', 'stackTraceLimit'];

/** Babel installs its own stack trace hook for good, and this may be the program's process. */
function keepingErrorSettings<T>(action: () => T): T {
  const before = ERROR_SETTINGS.map((key) => Object.getOwnPropertyDescriptor(Error, key));
  try {
    return action();
  } finally {
    ERROR_SETTINGS.forEach((key, index) =>
      before[index] ? Reflect.defineProperty(Error, key, before[index]) : Reflect.deleteProperty(Error, key),
    );
  }
}

export function compile(code: string, filename: string, toCommonJs: boolean, keepsJsx = false): Compiled {
  const settings = loadLate<{ getTsconfig: typeof getTsconfig }>('get-tsconfig').getTsconfig(filename)?.config.compilerOptions ?? {};
  const classic = settings.jsx === 'react';
  const plugins: Babel.PluginItem[] = [];
  const use = (name: string, options: object = {}): number =>
    plugins.push([loadLate<{ default: object }>(`@babel/plugin-${name}`).default, options]);

  if (isTypeScript(filename)) {
    use('transform-typescript', {
      isTSX: filename.endsWith('x'),
      allowDeclareFields: settings.useDefineForClassFields !== false,
      onlyRemoveTypeImports: settings.verbatimModuleSyntax === true,
      ...(classic && { jsxPragma: settings.jsxFactory, jsxPragmaFrag: settings.jsxFragmentFactory }),
    });
  }
  if (/^(?!\s*(\*|\/[/*])).*?(^|[\s(])@[\w(]/m.test(code)) {
    use('proposal-decorators', { version: settings.experimentalDecorators ? 'legacy' : '2023-11' });
    if (settings.experimentalDecorators) use('transform-class-properties');
  }
  if (!keepsJsx && !/\.[cm]?ts$/.test(filename)) {
    use(
      'transform-react-jsx',
      classic
        ? { pragma: settings.jsxFactory, pragmaFrag: settings.jsxFragmentFactory }
        : { runtime: 'automatic', importSource: settings.jsxImportSource },
    );
  }
  if (toCommonJs) use('transform-modules-commonjs');

  const result = keepingErrorSettings(() =>
    loadLate<typeof Babel>('@babel/core').transformSync(code, {
      filename,
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      sourceType: toCommonJs ? 'unambiguous' : 'module',
      parserOpts: { allowReturnOutsideFunction: toCommonJs, plugins: ['deprecatedImportAssert'] },
      plugins,
      retainLines: true,
      compact: false,
      sourceMaps: true,
      inputSourceMap: false as unknown as undefined,
      highlightCode: false,
    }),
  )!;
  return { code: result.code!, map: result.map! };
}
