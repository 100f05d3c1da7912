import { SphereGeometry, TorusKnotGeometry, Vector3 } from 'three';

export function run() {
  let sum = 0;
  for (const geometry of [new TorusKnotGeometry(10, 3, 400, 40), new SphereGeometry(5, 160, 120)]) {
    geometry.rotateX(0.3).translate(1, 2, 3);
    geometry.computeVertexNormals();
    geometry.computeBoundingSphere();
    sum += geometry.boundingSphere.radius + geometry.attributes.normal.getX(100);
  }
  return sum;
}

export const makeNaN = () => new Vector3().dot({});
