import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { plane } from '../../src/shapes/index.js';
import { testRenderer } from '../support/gpu.js';

const moved = (x) => mat4.fromTranslation(mat4.create(), [x, 0, 0]);
const fail = () => {
  throw new Error('refused');
};

test('changes that end in an error are undone, and their ids are free again', async () => {
  const renderer = await testRenderer({ sceneCount: 2, tileSize: [2, 1], shading: 'lambert', ambient: 0 });
  await renderer.addMesh('square', plane({ axis: 'z' }));
  await renderer.addTexture('red', { width: 1, height: 1, data: Uint8Array.of(255, 0, 0, 255) });
  // Cameras start at identity, so a square at x = -0.5 covers the left pixel.
  renderer.setTransformation(0, renderer.addMeshHierarchy(0, 'square'), moved(-0.5));
  renderer.addLight(0, { type: 'directional', direction: [0, 0, -1], color: [0, 1, 0] });
  renderer.removeNode(0, renderer.addEmptyNode(0));

  const changes = () => {
    for (const x of [0.5, 2]) renderer.setTransformation(0, 0, moved(x));
    renderer.setAppearance(0, 0, { texture: 'red' });
    renderer.updateLight(0, 0, { color: [0, 0, 1] });
    for (const scene of [0, 1]) {
      const node = renderer.addMeshHierarchy(scene, 'square', { parent: renderer.addEmptyNode(scene) });
      renderer.addLight(scene, { type: 'point', position: [0, 0, 1], node });
      renderer.setEnvironment(scene, { ambient: 1, clearColor: [1, 1, 1, 1] });
    }
    fail();
  };
  expect(() => renderer.atomically(changes)).toThrow('refused');

  renderer.draw();
  expect([...(await renderer.read()).color]).toEqual([0, 255, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255]);
  expect([0, 1].map((scene) => renderer.transformations(scene).length / 16)).toEqual([2, 0]);
  renderer.removeTexture('red');
  expect(renderer.atomically(() => [0, 0, 0, 1].map((scene) => renderer.addEmptyNode(scene)))).toEqual([1, 2, 3, 0]);
  expect(renderer.addLight(0, { type: 'point', position: [0, 0, 1] })).toBe(1);
});

test('a removal keeps what went before it in its scene alone', async () => {
  const renderer = await testRenderer({ sceneCount: 2, tileSize: [1, 1] });
  const changes = () => {
    for (const scene of [0, 0, 1]) renderer.addEmptyNode(scene);
    renderer.removeNode(0, 0);
    renderer.addEmptyNode(0);
    fail();
  };
  expect(() => renderer.atomically(changes)).toThrow('refused');
  expect([0, 1].map((scene) => renderer.sceneStats(scene).nodeCount)).toEqual([1, 0]);
});
