import { expect, test } from 'vitest';
import { IMPORTS, JEST, JEST_CONFIG, MEAN, SWC, TSCONFIG, VITEST, createSuite, verdicts } from './runners.js';

const FILES = {
  ...TSCONFIG,
  'src/shapes.js': `export function area(shape, scale = shape.size * 1) {
  if (shape.kind === 'circle') return Math.PI * shape.radius ** 2 * scale;
  const side = shape.side > 0 ? shape.side : shape.fallback || 1;
  return side * side;
}

export class Counter {
  total = area({ size: 1, side: 2 }) / 2;
  add(amount) {
    this.total += amount;
    return \`\${this.total.toFixed(1)}\`;
  }
  unused(amount) {
    return this.total - amount;
  }
}
`,
  'src/unloaded.js': 'export const ratio = (a, b) => a / b;\n',
  'a.test.js': `${IMPORTS} import { Counter, area } from './src/shapes';
    test('clean', () => { expect(area({ size: 1, side: 3 })).toBe(9); expect(new Counter().add(1)).toBe('3.0'); });
    test('hidden', () => { isHot([]); });`,
};

const vitest = (provider) => [
  'Vitest',
  provider,
  VITEST,
  [
    '--coverage',
    `--coverage.provider=${provider}`,
    '--coverage.reporter=json-summary',
    '--coverage.reportOnFailure',
    '--coverage.include=src/**',
  ],
];
const jest = (provider, name = 'babel-jest', config = undefined) => [
  name,
  provider,
  config ? JEST_CONFIG : JEST,
  ['--coverage', `--coverageProvider=${provider}`, '--coverageReporters=json-summary', '--collectCoverageFrom=src/**'],
  config,
];

const TS_JEST = { transform: { '\\.[jt]s$': ['ts-jest', { diagnostics: false, tsconfig: { allowJs: true, target: 'es2022' } }] } };
const WRAPPED = [jest('babel', 'ts-jest', TS_JEST), jest('babel', 'swc', SWC), jest('v8', 'swc', SWC)];

test.each([vitest('v8'), vitest('istanbul'), jest('babel'), jest('v8'), ...WRAPPED])(
  'the coverage figures of %s with %s do not change',
  async (_name, _provider, runner, flags, config = {}) => {
    async function measure(traced) {
      const suite = createSuite(runner, FILES, { traced, config });
      const { tests } = await suite.run(flags);
      return [verdicts(tests), JSON.parse(suite.read('coverage/coverage-summary.json').replaceAll(suite.root, ''))];
    }
    const [[, plain], [tests, traced]] = await Promise.all([measure(false), measure(true)]);
    expect(tests).toEqual({ clean: 'passed', hidden: [MEAN] });
    expect(Object.keys(plain)).toContain('/src/shapes.js');
    expect(traced).toEqual(plain);
  },
);
