// Sixteen scenes, each with a duck turned a little further. Run it with: npx vite examples/minimal
import { mat4 } from 'gl-matrix';
import { createRenderer } from 'manyview';

const renderer = await createRenderer({
  tileCount: [4, 4],
  tileSize: [128, 128],
  shading: 'lambert',
  ambient: 0.3,
  clearColor: [0.2, 0.4, 0.6, 1],
});
await renderer.addFile(new URL('../../assets/models/duck.glb', import.meta.url), { whole: true, name: 'duck' });

const height = renderer.meshHierarchyBounds('duck').max[1];
const projection = mat4.perspective(mat4.create(), Math.PI / 6, 1, 0.01, 100);
const view = mat4.lookAt(mat4.create(), [0, 1.5 * height, 3 * height], [0, height / 2, 0], [0, 1, 0]);
for (let scene = 0; scene < renderer.sceneCount; scene++) {
  const duck = renderer.addMeshHierarchy(scene, 'duck');
  renderer.setTransformation(scene, duck, mat4.fromYRotation(mat4.create(), (scene * Math.PI) / 8));
  renderer.addLight(scene, { type: 'directional', direction: [1, -2, -2] });
  renderer.updateCamera(scene, projection, view);
}

// Without this, the first draw() would stall the page to compile its shaders.
await renderer.prepare();
renderer.draw();
renderer.present(document.querySelector('canvas') as HTMLCanvasElement);
