/** The packages that Jest has brought with it. A package manager need not show them to the project, or to nantrace. */
import { createRequire } from 'node:module';

export interface ProjectConfig {
  rootDir: string;
  /** The path of a file in jest-circus. */
  testRunner: string;
  transform: [pattern: string, path: string, config: object][];
}

/** Follows a chain of dependencies from Jest's test runner. */
const follow = ({ testRunner }: ProjectConfig, ...names: string[]): string =>
  names.reduce((from, name) => createRequire(from).resolve(name), testRunner);

/** The path of a package that Jest instruments code with. */
export const ofJestTransform = (config: ProjectConfig, name: string): string => follow(config, 'jest-runtime', '@jest/transform', name);

/** Jest's default transformer belongs to jest-config, on which only its command depends. */
export function findBabelJest({ rootDir }: ProjectConfig): string {
  const start = createRequire(`${rootDir}/`);
  try {
    return ['jest-cli', 'jest-config', 'babel-jest'].reduce((from, name) => createRequire(from).resolve(name), start.resolve('jest'));
  } catch {
    return start.resolve('babel-jest');
  }
}
