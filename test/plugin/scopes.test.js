// The plugin has a scope analysis of its own. Babel's is the reference for it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import babelTraverse from '@babel/traverse';
import { VISITOR_KEYS } from '@babel/types';
import { expect, test } from 'vitest';
import { findBindings } from '../../src/plugin/analysis/bindings.ts';
import { parse } from '../../src/source/parse.ts';
import { REPOSITORY } from '../support/project.js';

const traverse = babelTraverse.default ?? babelTraverse;

const FILES = ['acorn/dist/acorn.mjs', 'matter-js/build/matter.js', 'ml-matrix/matrix.js', 'gl-matrix/gl-matrix-min.js'];

test.each(FILES)('names resolve as in Babel, and no write is missed, in %s', (file) => {
  const program = parse(readFileSync(join(REPOSITORY, 'node_modules', file), 'utf8'), file, undefined);
  const own = findBindings(program, VISITOR_KEYS);
  const faults = [];
  let compared = 0;
  traverse(
    { type: 'File', program },
    {
      ReferencedIdentifier({ node, parent, scope }) {
        if (parent.type === 'ExportSpecifier' || /^(Break|Continue|Labeled)Statement$/.test(parent.type)) return;
        compared++;
        const theirs = scope.getBinding(node.name);
        const ours = own.of.get(node);
        if (ours !== (theirs && own.of.get(theirs.identifier))) faults.push(`${node.name} at ${node.start} resolves otherwise`);
        else if (ours?.constant && !theirs.constant) faults.push(`${node.name} at ${node.start} is no constant`);
      },
    },
  );
  expect(compared).toBeGreaterThan(3000);
  expect(faults).toEqual([]);
});
