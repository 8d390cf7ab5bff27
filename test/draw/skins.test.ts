import { expect, test } from 'vitest';
import { glb, quad } from '../support/glb.js';
import { capture, expectError, expectNear, IDENTITY, ORTHO, placed, sceneOf, testRenderer } from '../support/gpu.js';

/** A quad whose left edge follows one joint and whose right edge follows the other. At rest x runs from 4 to 6. */
const band = glb(
  'band',
  [
    {
      ...quad,
      joints: [0, 1, 1, 0].flatMap((joint) => [joint, 0, 0, 0]),
      weights: Array(4).fill([1, 0, 0, 0]).flat(),
      node: { skin: 0, translation: [99, 0, 0] },
    },
  ],
  (json, addFloats) => {
    json.nodes.push({ name: 'left', translation: [4, 0, 0], children: [3] }, { name: 'right', translation: [2, 0, 0] });
    json.nodes[0].children.push(2);
    json.skins = [
      { joints: [2, 3], inverseBindMatrices: addFloats([...placed([1, 0, 0]), ...placed([-1, 0, 0])], 16) },
    ];
  },
);
const pose = (left: number, right: number) => Float32Array.from([...placed([left, 0, 0]), ...placed([right, 0, 0])]);

test('each instance has its own pose, and culling follows it', async () => {
  const renderer = await testRenderer({ sceneCount: 4, tileSize: [4, 1], outputs: ['instanceId'] });
  await renderer.addFile(band);
  expect(renderer.meshHierarchyJoints('band')).toEqual(['left', 'right']);
  expect(renderer.meshHierarchyBounds('band')).toEqual({ min: [4, -1, 0], max: [6, 1, 0] });
  for (let scene = 0; scene < 4; scene++) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.addMeshHierarchy(scene, 'band');
  }
  renderer.setPose(1, 0, pose(-0.5, 0.5));
  renderer.setPose(2, 0, pose(-9, -0.5));
  renderer.setTransformation(3, 0, placed([-4.5, 0, 0]));
  const frame = await capture(renderer);
  expect([0, 1, 2, 3].map((scene) => sceneOf(frame, 'instanceId', scene).join(''))).toEqual([
    '0000',
    '0110',
    '1000',
    '0111',
  ]);
  expect(renderer.stats().culled).toBe(1);
  expectError(() => renderer.setPose(0, 0, new Float32Array(16)), 'invalid-argument', /32 finite numbers/);
});

test('normals turn with the joints, and a pose outlives a replaced file', async () => {
  const renderer = await testRenderer({ tileSize: [1, 1], outputs: ['normal'] });
  await renderer.addFile(band);
  renderer.updateCamera(0, ORTHO, IDENTITY);
  const turned = (x: number) => [0.8, 0, -0.6, 0, 0, 1, 0, 0, 0.6, 0, 0.8, 0, 0.8 * x, 0, -0.6 * x, 1];
  renderer.setPose(0, renderer.addMeshHierarchy(0, 'band'), Float32Array.from([...turned(-1), ...turned(1)]));
  expectNear((await capture(renderer)).normal, [0.6, 0, 0.8], 1e-4);
  await renderer.addFile(band, { replace: true });
  expectNear((await capture(renderer)).normal, [0.6, 0, 0.8], 1e-4);
});

test('a posed mesh casts its posed shadow', async () => {
  const renderer = await testRenderer({ tileSize: [4, 1], shading: 'lambert', ambient: 0 });
  await renderer.addFile(band);
  await renderer.addFile(glb('wall', [quad]));
  renderer.updateCamera(0, ORTHO, IDENTITY);
  renderer.addMeshHierarchy(0, 'wall');
  const node = renderer.addMeshHierarchy(0, 'band', { bake: placed([0, 0, 3]) });
  renderer.setPose(0, node, pose(3, 3.5));
  renderer.addLight(0, { type: 'directional', direction: [-1, 0, -1], color: [2, 2, 2], shadow: true });
  expect([...(await capture(renderer)).color.filter((_, i) => i % 4 === 0)]).toEqual([255, 255, 0, 255]);
});
