import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { cube, glb, quad, sphere } from '../support/glb.js';
import { capture, IDENTITY, ORTHO, pixel, placed, sceneOf, testRenderer } from '../support/gpu.js';

const PERSPECTIVE = mat4.perspective([], 1.2, 1, 0.1, 50);

test.each([1, 4])('nothing of one scene shows in another, with %i samples', async (samples) => {
  const sceneCount = 200;
  const renderer = await testRenderer({ sceneCount, tileSize: [32, 32], outputs: ['color', 'instanceId'], samples });
  const outline = { ...quad, indices: undefined };
  await renderer.addFile(glb('all', [cube, { ...outline, mode: 0 }, { ...outline, mode: 2 }]));
  const used = (scene: number) => scene % 3 === 1;
  for (let scene = 1; scene < sceneCount; scene += 3) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    const transformations = [0.999, 1, 1.001, 1.03, 9].map((scale) => placed([0, 0, 0], scale));
    transformations.push(placed([1.5, 0, 0], 0.2), mat4.rotate([], placed([0.7, 0.7, 0], 0.25), scene, [1, 2, 3]));
    for (const matrix of transformations)
      renderer.setTransformation(scene, renderer.addMeshHierarchy(scene, 'all'), matrix);
    for (const bad of [Number.NaN, Infinity]) {
      const node = renderer.addMeshHierarchy(scene, 'all');
      renderer.transformations(scene)[node * 16] = bad;
    }
  }
  const frame = await capture(renderer);
  for (let scene = 0; scene < sceneCount; scene++) {
    expect(sceneOf(frame, 'instanceId', scene).some(Boolean)).toBe(used(scene));
    expect(sceneOf(frame, 'color', scene).some((value, i) => i % 4 < 3 && value > 0)).toBe(used(scene));
  }
});

async function drawEverywhere(sceneCount: number) {
  const renderer = await testRenderer({
    sceneCount,
    tileSize: [48, 48],
    shading: 'lambert',
    outputs: ['color', 'instanceId'],
  });
  await renderer.addFile(glb('cube', [{ ...cube, color: [1, 0.5, 0.2, 1] }]));
  await renderer.addFile(glb('ball', [sphere()]));
  for (let scene = 0; scene < sceneCount; scene++) {
    renderer.updateCamera(scene, PERSPECTIVE, placed([0, 0, -4]));
    renderer.addLight(scene, { type: 'directional', direction: [-1, -2, -3] });
    for (let i = 0; i < 6; i++) {
      const matrix = mat4.rotate([], placed([i - 2.7, Math.sin(i * 2), 0], 0.5), i + 0.3, [1, 1, 0]);
      renderer.setTransformation(scene, renderer.addMeshHierarchy(scene, i % 2 ? 'ball' : 'cube'), matrix);
    }
  }
  return capture(renderer);
}

test('a scene looks the same in any tile and at any scene count, but for rounding on edges', async () => {
  const [alone, many] = [await drawEverywhere(1), await drawEverywhere(300)];
  expect(new Set(alone.instanceId).size).toBe(7);
  for (let scene = 0; scene < 300; scene++) {
    const color = sceneOf(many, 'color', scene);
    const changed = alone.instanceId.filter((_, i) =>
      [0, 1, 2].some((c) => Math.abs(color[i * 4 + c] - alone.color[i * 4 + c]) > 1),
    );
    expect(changed.length).toBeLessThanOrEqual(4);
  }
});

test('coplanar ties go the same way in every run and scene, whichever file loads first', async () => {
  const winners = new Set<number>();
  for (const slow of [0, 1, 2]) {
    const renderer = await testRenderer({ sceneCount: 40, tileSize: [8, 8], outputs: ['instanceId'] });
    const sources = [0, 1, 2].map((i) => {
      const blob = new Blob([glb(`${i}`, [{ ...quad, material: { doubleSided: i === 0 } }])]);
      const bytes = blob.arrayBuffer();
      const late = () => new Promise((resolve) => setTimeout(resolve, i === slow ? 30 : 0)).then(() => bytes);
      return Object.assign(blob, { arrayBuffer: late });
    });
    await Promise.all(sources.map((source) => renderer.addFile(source)));
    for (let scene = 0; scene < 40; scene++) {
      renderer.updateCamera(scene, ORTHO, placed([0, 0, -1], 0.9));
      for (const name of ['0', '1', '2', '1']) renderer.addMeshHierarchy(scene, name);
    }
    for (const frame of [await capture(renderer), await capture(renderer)]) {
      for (let scene = 0; scene < 40; scene++) winners.add(pixel(frame, 'instanceId', 4, 4, scene)[0]);
    }
  }
  expect(winners.size).toBe(1);
  expect(winners.has(0)).toBe(false);
});

test('a world millions of metres from the origin is as sharp as one at it', async () => {
  const renderer = await testRenderer({ sceneCount: 2, tileSize: [32, 32], outputs: ['instanceId'] });
  for (const [scene, x] of [0, 6_378_137.123].entries()) {
    await renderer.addFile(
      glb(`${scene}`, [{ ...sphere(), node: { translation: [x, x, 0], scale: [0.7, 0.7, 0.7] } }]),
    );
    renderer.addMeshHierarchy(scene, `${scene}`);
    renderer.updateCamera(scene, ORTHO, placed([-x, -x, 0]));
  }
  const frame = await capture(renderer);
  expect(sceneOf(frame, 'instanceId', 0).filter(Boolean).length / (Math.PI * 11.2 ** 2)).toBeCloseTo(1, 1);
  expect(sceneOf(frame, 'instanceId', 1)).toEqual(sceneOf(frame, 'instanceId', 0));
});
