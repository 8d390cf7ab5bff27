import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { glb, png, quad, solidPng, sphere } from '../support/glb.js';
import { capture, expectNear, IDENTITY, ORTHO, pixel, placed, sceneOf, testRenderer } from '../support/gpu.js';
import { pixelsOf, SQUARE } from '../support/meshes.js';
import { seeded } from '../support/random.js';
import { lookAt } from './shots.js';

test('a traced pixel that covers a block of texels shows their mean', async () => {
  const repeats = [1, 2, 4, 8];
  const renderer = await testRenderer({ sceneCount: 4, tileSize: [16, 16], colorSpace: 'passthrough', traceAbove: 0 });
  const random = seeded(5);
  const noise = pixelsOf(16, 16, () => [128 + 127 * random(), 0, 0, 255]);
  await renderer.addTexture('noise', noise);
  await renderer.addMesh('square', SQUARE);
  for (const [scene, repeat] of repeats.entries()) {
    renderer.updateCamera(scene, scene % 2 ? ORTHO : mat4.perspective([], Math.PI / 2, 1, 0.1, 9), placed([0, 0, -1]));
    renderer.addMeshHierarchy(scene, 'square', { texture: 'noise', textureRepeat: [repeat, repeat] });
  }
  const frame = await capture(renderer);
  for (const [scene, side] of repeats.entries()) {
    const means = Array.from({ length: 256 }, (_, i) => {
      let sum = 0;
      for (let y = (i >> 4) * side, rows = 0; rows < side; rows++, y++)
        for (let x = 0; x < side; x++) sum += noise.data[((y % 16) * 16 + ((i * side + x) % 16)) * 4];
      return sum / side ** 2;
    });
    expectNear(
      sceneOf(frame, 'color', scene).filter((_, i) => i % 4 === 0),
      means,
      6,
    );
  }
});

test('normal maps, masks, factors and shadows look alike traced and rasterised', async () => {
  const options = { tileSize: [32, 32], outputs: ['color'] };
  const renderer = await testRenderer({ ...options, sceneCount: 4, shading: 'pbr', traceAbove: 0 });
  const rasterizer = renderer.addSensor({ ...options, traceAbove: Infinity });
  const material = {
    alphaMode: 'MASK',
    doubleSided: true,
    normalTexture: { index: solidPng([180, 90, 235, 255]) },
    pbrMetallicRoughness: { roughnessFactor: 0.6 },
  };
  const texture = png(2, 1, [255, 200, 90, 255, 0, 255, 0, 0]);
  const tangents = Array(4).fill([1, 0, 0, 1]).flat();
  const ball = sphere(24);
  await renderer.addFile(
    glb('thing', [
      { ...quad, tangents, material, texture, node: { translation: [0.5, 0.5, 0.6], scale: [0.5, 0.4, 1] } },
      { ...quad, material, color: [0.4, 0.6, 0.9, 1], node: { scale: [1.5, 1.5, 1] } },
      { ...ball, material, node: { translation: [-0.4, -0.4, 0.4], scale: [0.4, 0.4, 0.4] } },
    ]),
  );
  const looks = [{}, { bake: placed([0, 0, 0], [-1, 0.7, 1.2]) }, { tint: [1, 0.3, 0.3, 1] }, { metallic: 1 }];
  for (const [scene, look] of looks.entries()) {
    for (const sensor of [renderer, rasterizer])
      sensor.updateCamera(scene, mat4.perspective([], 0.8, 1, 0.1, 20), lookAt([0.4, -0.5, 3]));
    renderer.addMeshHierarchy(scene, 'thing', look);
    renderer.addLight(scene, { type: 'directional', direction: [-0.5, 0.4, -1], shadow: true });
  }
  const traced = await capture(renderer);
  expect(renderer.stats().traced).toBeGreaterThanOrEqual(looks.length);
  const rasterized = await capture(rasterizer);
  for (const scene of looks.keys()) {
    const [a, b] = [traced, rasterized].map((frame) => sceneOf(frame, 'color', scene));
    expect(new Set(a).size).toBeGreaterThan(40);
    // Snapping moves a few pixels across an edge.
    expect(a.filter((value, i) => Math.abs(value - b[i]) > 6).length / a.length).toBeLessThan(0.02);
  }
});

test('metallic and roughness stand in for the factors of the material, until null undoes that', async () => {
  const renderer = await testRenderer({ sceneCount: 3, tileSize: [1, 1], shading: 'pbr', traceAbove: Infinity });
  const factors = (metallicFactor: number, roughnessFactor: number) => [
    { ...quad, color: [0.5, 0.2, 0.1, 1], material: { pbrMetallicRoughness: { metallicFactor, roughnessFactor } } },
  ];
  await renderer.addFile(glb('matt', factors(0, 1)));
  await renderer.addFile(glb('metal', factors(1, 0.5)));
  for (const [scene, name] of ['matt', 'metal', 'matt'].entries()) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.addMeshHierarchy(scene, name, scene === 2 ? { metallic: 1, roughness: 0.5 } : {});
    renderer.addLight(scene, { type: 'directional', direction: [0.3, 0, -1], color: [0.4, 0.4, 0.4] });
  }
  const [matt, metal, overridden] = await capture(renderer).then((f) =>
    [0, 1, 2].map((i) => pixel(f, 'color', 0, 0, i)),
  );
  expect(Math.abs(metal[0] - matt[0])).toBeGreaterThan(20);
  expectNear(overridden, metal, 1);
  renderer.setAppearance(2, 0, { metallic: null, roughness: null });
  expectNear(pixel(await capture(renderer), 'color', 0, 0, 2), matt, 0);
});
