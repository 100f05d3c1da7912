import { mat4, quat, vec3 } from 'gl-matrix';

export function run() {
  const [model, view, inverse] = [mat4.create(), mat4.create(), mat4.create()];
  const turn = quat.create();
  const point = vec3.create();
  mat4.lookAt(view, [3, 4, 5], [0, 0, 0], [0, 1, 0]);
  let sum = 0;
  for (let step = 0; step < 100_000; step++) {
    quat.fromEuler(turn, step % 360, 20, step % 90);
    mat4.fromRotationTranslation(model, turn, vec3.set(point, 1, 2, step % 7));
    mat4.invert(inverse, mat4.multiply(model, view, model));
    sum += vec3.normalize(point, vec3.transformMat4(point, point, inverse))[0];
  }
  return sum;
}

export const makeNaN = () => vec3.dot([], []);
