import { mat4 } from 'gl-matrix';
import { expect, test, vi } from 'vitest';
import { surface } from '../support/glb.js';
import { capture, expectNear, IDENTITY, ORTHO, pixel, testRenderer } from '../support/gpu.js';
import { SQUARE } from '../support/meshes.js';
import { faultsOf, lookAt, meshOf } from './shots.js';

const cloth = (height: (x: number) => number, shift = 0) =>
  meshOf(surface(16, 16, (u, v) => [u * 2 - 1 + shift, v * 2 - 1, height(u * 2 - 1)]));

test('a mesh is culled, bounded and drawn where its last update put it, with no new buffer', async () => {
  const renderer = await testRenderer({ tileSize: [24, 24], outputs: ['depth', 'instanceId', 'normal'] });
  const camera = { projection: mat4.perspective([], 0.9, 1, 0.1, 50), view: lookAt([0.5, 0.4, 3]) };
  await renderer.addMesh(
    'cloth',
    cloth(() => 0, 30),
    { dynamic: true },
  );
  renderer.addMeshHierarchy(0, 'cloth');
  renderer.updateCamera(0, camera.projection, camera.view);
  expect((await capture(renderer)).instanceId.some(Boolean)).toBe(false);
  expect(renderer.stats().culled).toBe(1);

  const mesh = cloth((x) => (x * x) / 2);
  const createBuffer = vi.spyOn(renderer.device, 'createBuffer');
  renderer.updateMesh('cloth', { positions: mesh.positions });
  renderer.draw();
  expect(createBuffer).not.toHaveBeenCalled();
  createBuffer.mockRestore();
  expect(faultsOf(await renderer.read(), [{ name: 'bent', things: [{ mesh }], ...camera }])).toEqual([]);
  expect(renderer.meshHierarchyBounds('cloth')).toEqual({ min: [-1, -1, 0], max: [1, 1, 0.5] });
});

test('smooth normals follow the positions, even of vertices that all began in one point', async () => {
  const renderer = await testRenderer({ tileSize: [8, 1], outputs: ['normal'] });
  const { positions, indices } = cloth((x) => (x * x) / 2);
  const normals = positions.map((_, i) => (i % 3 === 2 ? 1 : 0));
  await renderer.addMesh('cloth', { positions: positions.map(() => 0), normals, indices }, { dynamic: true });
  renderer.addMeshHierarchy(0, 'cloth');
  renderer.updateCamera(0, ORTHO, IDENTITY);
  renderer.updateMesh('cloth', { positions });
  const frame = await capture(renderer);
  for (let column = 0; column < 8; column++) {
    const slope = (column - 3.5) / 4;
    expectNear(
      pixel(frame, 'normal', column, 0),
      [-slope, 0, 1].map((value) => value / Math.hypot(slope, 1)),
      0.005,
    );
  }
});

test('shadows and lines follow an update', async () => {
  const renderer = await testRenderer({ tileSize: [4, 1], shading: 'lambert', ambient: 0, traceAbove: Infinity });
  const card = (x: number) => SQUARE.positions.map((value, i) => [value * 0.2 + x + 3, value, 3][i % 3]);
  const line = (x: number) => Float32Array.of(x, -2, 1, x, 2, 1);
  await renderer.addMesh('wall', SQUARE);
  await renderer.addMesh('card', { ...SQUARE, positions: card(-0.75) }, { dynamic: true });
  await renderer.addMesh('line', { positions: line(9), topology: 'lines' }, { dynamic: true });
  for (const name of ['wall', 'card']) renderer.addMeshHierarchy(0, name);
  renderer.addMeshHierarchy(0, 'line', { color: [0, 1, 0, 1] });
  renderer.updateCamera(0, ORTHO, IDENTITY);
  renderer.addLight(0, { type: 'directional', direction: [-1, 0, -1], color: [2, 2, 2], shadow: true });
  const reds = async () => [...(await capture(renderer)).color.filter((_, i) => i % 4 === 0)];
  expect(await reds()).toEqual([0, 255, 255, 255]);
  renderer.updateMesh('card', { positions: card(0.75) });
  renderer.updateMesh('line', { positions: line(-0.25) });
  expect(await reds()).toEqual([255, 0, 255, 0]);
});
