import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { glb, png, quad, surface } from '../support/glb.js';
import { capture, IDENTITY, ORTHO, placed, sceneOf, testRenderer } from '../support/gpu.js';
import { SQUARE } from '../support/meshes.js';
import { faultsOf, meshOf, stage } from './shots.js';

test.each([
  { name: 'traced', options: { traceAbove: 0 } },
  { name: 'simplified, with four samples', options: { traceAbove: Infinity, lodError: 1, samples: 4 } },
])("labels of triangles and of texels stay exact, and yield to a node's id: $name", async ({ options }) => {
  const grid = surface(24, 24, (u, v) => [u * 2 - 1, v * 2 - 1, 0]);
  const semanticIds = Uint32Array.from({ length: 24 * 48 }, (_, i) =>
    i % 48 < 18 ? 5 : i < 12 * 48 ? 2 ** 32 - 2 : 0,
  );
  const mesh = meshOf(grid, { semanticIds });
  const projection = mat4.ortho([], -1.03, 1.01, -1.02, 1.05, -1, 1);
  const shots = [0, 9].map((semanticId) => ({ name: `id ${semanticId}`, things: [{ mesh, semanticId }], projection }));
  const renderer = await stage(shots, { ...options, sceneCount: 4, tileSize: [16, 16], outputs: ['semanticId'] });
  const texture = png(2, 1, [255, 0, 0, 255, 0, 0, 255, 255]);
  await renderer.addFile(glb('scan', [{ ...quad, texture }]), { semanticColors: { FF0000: 3, '0000FF': 0xfedcba98 } });
  for (const [scene, semanticId] of [
    [2, 0],
    [3, 9],
  ]) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.addMeshHierarchy(scene, 'scan', { semanticId });
  }
  const frame = await capture(renderer);
  expect(faultsOf(frame, shots)).toEqual([]);
  expect([...sceneOf(frame, 'semanticId', 2)]).toEqual(Array.from({ length: 256 }, (_, i) => (i & 8 ? 0xfedcba98 : 3)));
  expect(new Set(sceneOf(frame, 'semanticId', 3))).toEqual(new Set([9]));
});

test('showIn and layers choose the outputs and sensors that a node shows in, and its shadow with them', async () => {
  const options = { tileSize: [4, 1], outputs: ['color', 'instanceId', 'semanticId'], traceAbove: Infinity };
  const renderer = await testRenderer({ ...options, layers: 1, shading: 'lambert', ambient: 0 });
  const second = renderer.addSensor({ ...options, layers: 3 });
  await renderer.addMesh('square', SQUARE);
  renderer.addMeshHierarchy(0, 'square', { semanticId: 1 });
  // A card over the second pixel, whose shadow falls on the first.
  const card = renderer.addMeshHierarchy(0, 'square', { semanticId: 2, bake: placed([-0.25, 0, 0.5], [0.2, 1, 1]) });
  renderer.addLight(0, { type: 'directional', direction: [-1, 0, -1], color: [2, 2, 2], shadow: true });
  const look = async (sensor, appearance) => {
    sensor.updateCamera(0, ORTHO, IDENTITY);
    renderer.setAppearance(0, card, appearance);
    const { color, instanceId, semanticId } = await capture(sensor);
    return { hasShadow: color[0] < 128, instanceId: instanceId[1], semanticId: semanticId[1] };
  };
  expect(await look(renderer, {})).toEqual({ hasShadow: true, instanceId: 2, semanticId: 2 });
  expect(await look(renderer, { showIn: 'semantic' })).toEqual({ hasShadow: false, instanceId: 1, semanticId: 2 });
  expect(await look(renderer, { showIn: 'visual' })).toEqual({ hasShadow: true, instanceId: 2, semanticId: 1 });
  expect(await look(renderer, { showIn: 'all', layers: 2 })).toEqual({
    hasShadow: false,
    instanceId: 1,
    semanticId: 1,
  });
  expect(await look(second, {})).toEqual({ hasShadow: true, instanceId: 2, semanticId: 2 });
});
