// NaN bugs in published packages, at the versions that package.json pins.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY, createProject } from './support/project.js';

const BUGS = [
  {
    name: 'three',
    files: ['build/three.module.js'],
    code: `import { BufferAttribute, BufferGeometry } from 'three';
      const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(new Float32Array(5), 3));
      geometry.computeBoundingSphere();
      const bad = geometry.boundingSphere.radius;`,
    origin: ['three/build/three.module.js', 4884, 'this.z - v.z'],
  },
  {
    name: 'matter-js',
    files: ['build/matter.js'],
    code: `import Matter from 'matter-js';
      const engine = Matter.Engine.create(), box = Matter.Bodies.rectangle(0, 0, 10, 10, { isStatic: true });
      Matter.Composite.add(engine.world, box);
      Matter.Body.setStatic(box, false);
      for (let step = 0; step < 3; step++) Matter.Engine.update(engine, 16);
      const bad = box.position.y;`,
    origin: ['matter-js/build/matter.js', 2343, 'body.force.y / body.mass'],
  },
  {
    name: 'gl-matrix',
    files: ['cjs'],
    code: `import glMatrix from 'gl-matrix';
      const turn = glMatrix.quat.fromEuler(glMatrix.quat.create(), 0, 25, 0), bad = glMatrix.quat.getAngle(turn, turn);`,
    origin: ['gl-matrix/cjs/quat.js', 142, 'Math.acos(2 * dotproduct * dotproduct - 1)'],
  },
  {
    name: 'suncalc',
    files: ['suncalc.js'],
    code: `import SunCalc from 'suncalc';
      const { night, nightEnd } = SunCalc.getTimes(new Date('2021-06-21T12:00:00Z'), 60, 10), bad = night - nightEnd;`,
    origin: ['suncalc/suncalc.js', 127, 'acos((sin(h) - sin(phi) * sin(d)) / (cos(phi) * cos(d)))'],
  },
  {
    name: 'chroma-js',
    files: ['index.js', 'src'],
    code: `import chroma from 'chroma-js';
      const bad = chroma.mix(chroma('#888').alpha(0.5), chroma('#222').alpha(0.1), 0.5, 'lch').rgb(false)[0];`,
    origin: ['chroma-js/src/io/lch/lab2lch.js', 8, 'Number.NaN'],
  },
];

test.concurrent.for(BUGS)('$name', async ({ name, files, code, origin: [file, line, expression] }, context) => {
  const main = `import { explain } from 'nantrace';\n${code}\nconsole.log(JSON.stringify(explain(bad)));`;
  const project = createProject({ 'main.mjs': main }, { test: context });
  for (const part of ['package.json', ...files]) {
    cpSync(join(REPOSITORY, 'node_modules', name, part), project.path(`node_modules/${name}/${part}`), { recursive: true });
  }
  const { stdout } = await project.nantrace(['main.mjs']);
  expect(JSON.parse(stdout)).toMatchObject({
    origin: { file: `node_modules/${file}`, line, expression },
    status: 'unhandled',
    confidence: 'exact',
  });
});

test('with --no-deps, the finding says which package to look inside', async () => {
  const project = createProject({ 'main.mjs': `${BUGS[2].code}\nconsole.log(bad);` }, { packages: ['gl-matrix'] });
  const { findings } = await project.trace(['--no-deps', 'main.mjs']);
  expect(findings).toMatchObject([{ cause: 'external', message: expect.stringContaining('--deps gl-matrix would look inside') }]);
});
