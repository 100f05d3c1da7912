import * as THREE from 'three';

const scene = new THREE.Scene();
const outline = new THREE.Shape().moveTo(0, 0).lineTo(2, 0).bezierCurveTo(3, 1, 3, 2, 0, 2);
const curve = new THREE.CatmullRomCurve3([new THREE.Vector3(), new THREE.Vector3(1, 2, 0), new THREE.Vector3(3, 0, 1)]);
const shapes = ['Box', 'Sphere', 'Cone', 'Cylinder', 'Torus', 'TorusKnot', 'Icosahedron', 'Plane', 'Ring', 'Lathe', 'Capsule'].map((name) => new THREE[`${name}Geometry`]());
for (const geometry of [...shapes, new THREE.ExtrudeGeometry(outline), new THREE.TubeGeometry(curve), new THREE.EdgesGeometry(shapes[0])]) {
  geometry.computeBoundingSphere(), geometry.computeVertexNormals();
  scene.add(new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ color: 'hsl(20, 50%, 50%)', side: THREE.DoubleSide })));
}
const camera = new THREE.PerspectiveCamera(50, 1.5);
camera.position.set(0, 0, 5), camera.lookAt(0, 0, 0), camera.updateMatrixWorld(), scene.updateMatrixWorld();
const ray = new THREE.Raycaster();
ray.setFromCamera(new THREE.Vector2(0, 0), camera), ray.intersectObjects(scene.children);
const box = new THREE.Box3().setFromObject(scene);
new THREE.Box3().getCenter(new THREE.Vector3()), new THREE.Ray(box.min.clone(), new THREE.Vector3(0, 0, 1)).intersectsBox(box), new THREE.Vector3().normalize();
new THREE.Quaternion().slerp(new THREE.Quaternion().setFromEuler(new THREE.Euler(1, 2, 3)), 0.5), new THREE.Color('#888').getHSL({}), scene.clone().toJSON();
const mixer = new THREE.AnimationMixer(scene.children[0]);
mixer.clipAction(new THREE.AnimationClip('move', -1, [new THREE.VectorKeyframeTrack('.position', [0, 1], [0, 0, 0, 1, 1, 1])])).play();
for (let frame = 0; frame < 9; frame++) mixer.update(0.3);
