// What the tests of the command share.
import { test as base } from 'vitest';
import { createProject, where } from '../support/project.js';

/** `test`, run concurrently, with `project(files, packages)` as its argument. */
export const test = Object.assign(
  (name, body) => base.concurrent(name, (context) => body((files, packages) => createProject(files, { packages, test: context }))),
  {
    each: (rows) => (name, body) =>
      Object.entries(rows).forEach(([label, row]) => test(`${name}: ${label}`, (project) => body(project, row))),
  },
);

/** One line that makes a NaN at column 17 and prints it. */
export const BIRTH = 'console.log(`${(({}).a * 2)}`);';

export const origins = (findings) => findings.map(({ origin }) => where(origin)).sort();
export const files = (findings) => findings.map(({ origin }) => origin.file).sort();
export const count = (text, part) => text.split(part).length - 1;
