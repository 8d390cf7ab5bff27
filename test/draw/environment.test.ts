import { mat4, vec3 } from 'gl-matrix';
import { describe, expect, test } from 'vitest';
import { glb, png, quad, sphere } from '../support/glb.js';
import {
  capture,
  expectError,
  expectNear,
  IDENTITY,
  ORTHO,
  pixel,
  placed,
  sceneOf,
  testRenderer,
  toSrgb,
} from '../support/gpu.js';

/** The direction of a point of an equirectangular map, with u and v from 0 to 1. */
const directionOf = (u: number, v: number) => {
  const [azimuth, polar] = [(u - 0.5) * 2 * Math.PI, v * Math.PI];
  return [Math.sin(polar) * Math.sin(azimuth), Math.cos(polar), -Math.sin(polar) * Math.cos(azimuth)];
};

function mapOf(width: number, radiance: (direction: number[], x: number, y: number) => number[]) {
  const height = width / 2;
  const data = new Float32Array(width * height * 4);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      data.set(radiance(directionOf((x + 0.5) / width, (y + 0.5) / height), x, y), (y * width + x) * 4);
  return { width, height, data };
}

/** Each direction has a colour of its own. */
const compassColor = (direction: number[]) => Array.from(direction, (value) => 0.5 + 0.4 * value);
const COMPASS = mapOf(128, compassColor);
const bytes = (linear: number[]) => linear.map((value) => value * 255);
const rgb = (frame, x = 0, y = 0, scene = 0) => pixel(frame, 'color', x, y, scene).slice(0, 3);
const finish = (metallicFactor: number, roughnessFactor: number) => ({
  pbrMetallicRoughness: { metallicFactor, roughnessFactor },
});
const lookingAlong = (direction: number[]) => mat4.lookAt([], [0, 0, 0], direction, [0.01, 1, 0]);
const open = (options: object) => testRenderer({ colorSpace: 'passthrough', ambient: 0, tileSize: [1, 1], ...options });

/** Shows, head-on, a quad that has a given normal. */
function face(renderer, scene: number, template: string, normal: number[]) {
  const view = lookingAlong(vec3.negate([], normal));
  renderer.addMeshHierarchy(scene, template, { bake: mat4.invert([], view) });
  renderer.updateCamera(scene, ORTHO, view);
}

test.each(['lambert', 'pbr'])(
  'white things vanish in a white furnace, and ambient light adds to it: %s',
  async (shading) => {
    const finishes = [0, 0.5, 1].flatMap((metallic) =>
      [0, 0.3, 0.7, 1].map((roughness) => finish(metallic, roughness)),
    );
    const renderer = await open({ shading, sceneCount: finishes.length + 1, tileSize: [16, 16] });
    await renderer.addEnvironmentMap('furnace', { width: 1, height: 1, data: Float32Array.of(0.5, 0.5, 0.5, 1) });
    for (const [scene, material] of [...finishes, finishes[0]].entries()) {
      await renderer.addFile(glb(`ball ${scene}`, [{ ...sphere(16), material }]));
      renderer.addMeshHierarchy(scene, `ball ${scene}`);
      renderer.updateCamera(scene, ORTHO, lookingAlong([Math.sin(scene), Math.cos(scene * 2), 0.3]));
      renderer.setEnvironment(scene, { map: 'furnace', showMap: true, ambient: scene === finishes.length ? 0.25 : 0 });
    }
    const frame = await capture(renderer);
    for (const scene of finishes.keys())
      expectNear(sceneOf(frame, 'color', scene), Array(256).fill([127.5, 127.5, 127.5, 255]).flat(), 1);
    expectNear(rgb(frame, 8, 8, finishes.length), bytes([0.75, 0.75, 0.75]), 1);
  },
);

test('diffuse light follows the cosine law, from half a sky and from a sun of one texel', async () => {
  const normals = Array.from({ length: 40 }, (_, i) => directionOf((i * 0.618) % 1, (i + 0.5) / 40));
  const renderer = await open({ shading: 'lambert', sceneCount: normals.length });
  const [column, row] = [700, 150];
  const sun = directionOf((column + 0.5) / 1024, (row + 0.5) / 512);
  const solidAngle = (Math.PI / 512) ** 2 * Math.hypot(sun[0], sun[2]);
  const radiance = ([x, y], at, down) => [+(y > 0), +(x > 0), at === column && down === row ? Math.PI / solidAngle : 0];
  await renderer.addEnvironmentMap('sky', mapOf(1024, radiance));
  await renderer.addFile(glb('quad', [quad]));
  for (const [scene, normal] of normals.entries()) {
    face(renderer, scene, 'quad', normal);
    renderer.setEnvironment(scene, { map: 'sky' });
  }
  const frame = await capture(renderer);
  for (const [scene, normal] of normals.entries()) {
    const expected = [(1 + normal[1]) / 2, (1 + normal[0]) / 2, Math.max(vec3.dot(normal, sun), 0)];
    expectNear(rgb(frame, 0, 0, scene), bytes(expected), 4);
  }
});

test('a mirror shows the texel that it faces, and a rough metal the mean of its lobe', async () => {
  const [column, row] = [45, 9];
  const normal = directionOf((column + 0.5) / 64, (row + 0.5) / 32);
  const roughnesses = [0, 0.3, 0.5, 0.8];
  const renderer = await open({ shading: 'pbr', sceneCount: roughnesses.length });
  const cap = Math.cos(0.5);
  const radiance = (direction, x, y) => [+(x === column && y === row), +(vec3.dot(direction, normal) > cap), 0];
  await renderer.addEnvironmentMap('spots', mapOf(64, radiance));
  for (const [scene, roughness] of roughnesses.entries()) {
    await renderer.addFile(glb(`metal ${scene}`, [{ ...quad, material: finish(1, roughness) }]));
    face(renderer, scene, `metal ${scene}`, normal);
    renderer.setEnvironment(scene, { map: 'spots' });
  }
  const frame = await capture(renderer);
  // The probe's texels are a fourteenth of the map's, and round off the peak of its interpolation.
  expectNear(rgb(frame), [255, 255, 0], 20);
  for (const [scene, roughness] of [...roughnesses.entries()].slice(1)) {
    // The split sum's lobe: GGX times the cosine, summed over rings of equal area.
    let [inCap, total] = [0, 0];
    for (let cosine = 0.00005; cosine < 1; cosine += 0.0001) {
      const squared = roughness ** 4;
      const weight = cosine / (((1 + cosine) / 2) * (squared - 1) + 1) ** 2;
      total += weight;
      if (cosine > cap) inCap += weight;
    }
    expectNear([rgb(frame, 0, 0, scene)[1]], [(255 * inCap) / total], 6);
  }
});

test("a smooth dielectric reflects by Fresnel's term", async () => {
  const angles = [0, 1, 1.3];
  const renderer = await open({ shading: 'pbr', sceneCount: angles.length });
  await renderer.addEnvironmentMap('white', { width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) });
  await renderer.addFile(glb('glaze', [{ ...quad, color: [0, 0, 0, 1], material: finish(0, 0) }]));
  for (const [scene, angle] of angles.entries()) {
    renderer.addMeshHierarchy(scene, 'glaze', { bake: mat4.fromYRotation([], angle) });
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.setEnvironment(scene, { map: 'white' });
  }
  const frame = await capture(renderer);
  const reflected = angles.map((_, scene) => rgb(frame, 0, 0, scene)[0]);
  expectNear(reflected, bytes(angles.map((angle) => 0.04 + 0.96 * (1 - Math.cos(angle)) ** 5)), 2);
});

test('each scene has its own map, rotation and intensity, in the same calls', async () => {
  const renderer = await open({ shading: 'pbr', sceneCount: 5 });
  await renderer.addEnvironmentMap('compass', COMPASS);
  await renderer.addEnvironmentMap(
    'bright',
    mapOf(128, () => [1e6, 2e6, 0]),
  );
  await renderer.addFile(glb('mirror', [{ ...quad, material: finish(1, 0) }]));
  for (let scene = 0; scene < 5; scene++) {
    renderer.addMeshHierarchy(scene, 'mirror', { bake: placed([0, 0, 0], 0.5) });
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.setEnvironment(scene, { map: 'compass', showMap: true });
  }
  renderer.draw();
  const { drawCalls } = renderer.stats();
  // A quarter turn about +Y brings what was at -X to +Z.
  renderer.setEnvironment(1, { mapRotation: Math.PI / 2 });
  renderer.setEnvironment(2, { mapIntensity: 0.5 });
  renderer.setEnvironment(3, { map: 'bright', mapIntensity: 2e-7 });
  renderer.setEnvironment(4, { map: null });
  const frame = await capture(renderer);
  const expected = [compassColor([0, 0, 1]), compassColor([-1, 0, 0]), [0.25, 0.25, 0.45], [0.2, 0.4, 0], [0, 0, 0]];
  for (const [scene, color] of expected.entries()) expectNear(rgb(frame, 0, 0, scene), bytes(color), 2);
  expect(renderer.stats().drawCalls).toBe(drawCalls);
});

describe('as a background', () => {
  test("a map lies along each pixel's ray, in colour alone, whatever the projection", async () => {
    const projections = [mat4.perspective([], 1.5, 1.5, 0.1, 10), mat4.frustum([], 0, 2, -1.5, 0.2, 1, 9), ORTHO];
    const outputs = ['color', 'depth', 'instanceId', 'normal'];
    const renderer = await open({ sceneCount: 4, tileSize: [24, 16], outputs, clearColor: [1, 0, 0, 0] });
    await renderer.addEnvironmentMap('compass', COMPASS);
    const view = mat4.lookAt([], [5, 6, 7], [4.5, 6.6, 8], [0.3, 1, 0]);
    for (const [scene, projection] of projections.entries()) {
      renderer.updateCamera(scene, projection, view);
      renderer.setEnvironment(scene, { map: 'compass', showMap: true, mapRotation: scene });
    }
    renderer.setEnvironment(3, { map: 'compass' });
    const frame = await capture(renderer);
    for (const [scene, projection] of projections.entries()) {
      const toMap = mat4.invert([], mat4.rotateY([], mat4.multiply([], projection, view), scene));
      for (let i = 0; i < 24 * 16; i++) {
        const [x, y] = [i % 24, Math.floor(i / 24)];
        const [near, far] = [-1, 1].map((z) =>
          vec3.transformMat4([], [(x + 0.5) / 12 - 1, 1 - (y + 0.5) / 8, z], toMap),
        );
        const ray = vec3.normalize([], vec3.subtract([], far, near));
        expectNear(pixel(frame, 'color', x, y, scene), [...bytes(compassColor(ray)), 255], 5);
      }
    }
    expect(pixel(frame, 'color', 0, 0, 3)[3]).toBe(0);
    expect([frame.depth, frame.instanceId, frame.normal].every((values) => values.every((value) => value === 0))).toBe(
      true,
    );
  });

  test('an ordinary image comes out as it went in, and a Radiance file as its light', async () => {
    const renderer = await open({ colorSpace: 'srgb', sceneCount: 2 });
    const header = new TextEncoder().encode('#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n');
    await renderer.addEnvironmentMap('image', png(1, 1, [200, 100, 30, 255]));
    await renderer.addEnvironmentMap('radiance', Uint8Array.of(...header, 128, 64, 192, 131));
    renderer.setEnvironment(0, { map: 'image', showMap: true });
    renderer.setEnvironment(1, { map: 'radiance', showMap: true, mapIntensity: 0.125 });
    const frame = await capture(renderer);
    expectNear(rgb(frame), [200, 100, 30], 1);
    expectNear(rgb(frame, 0, 0, 1), [0.5, 0.25, 0.75].map(toSrgb), 1.5);
  });
});

test('names are checked, and negative texels spoil nothing', async () => {
  const renderer = await open({ shading: 'lambert' });
  expectError(() => renderer.setEnvironment(0, { map: 'sky', ambient: 1 }), 'unknown-name', /addEnvironmentMap/);
  const sky = mapOf(16, (_, x, y) => (x === 8 && y === 4 ? [-1e9, -5, 0] : [0.4, 0.4, 0.4]));
  const calls = [renderer.addEnvironmentMap('sky', sky), renderer.addEnvironmentMap('sky', COMPASS)];
  await expect(calls[1]).rejects.toMatchObject({ code: 'name-in-use' });
  await renderer.addFile(glb('quad', [quad]));
  face(renderer, 0, 'quad', [0, 0, 1]);
  renderer.setEnvironment(0, { map: 'sky' });
  expectNear(rgb(await capture(renderer)), bytes([0.4, 0.4, 0.4]), 1);
});

test("neutral tone mapping is Khronos's curve, for surfaces and skies but not the clear colour, in its sensor alone", async () => {
  const colors = [
    [0.5, 0.3, 0.1],
    [0.04, 0.2, 0.3],
    [2.04, 1.04, 0.54],
  ];
  // Less 0.04; less x - 6.25 x^2 of the least channel; and with a peak of 2, which goes to 0.96 and pales by 13.5%.
  const mapped = [
    [0.46, 0.26, 0.06],
    [0.01, 0.17, 0.27],
    [0.96, 0.5448, 0.3372],
  ];
  const renderer = await open({ shading: 'lambert', sceneCount: 5, toneMapping: 'neutral', clearColor: [1, 1, 1, 1] });
  const plain = renderer.addSensor({ tileSize: [1, 1] });
  await renderer.addFile(glb('quad', [quad]));
  for (const [scene, color] of colors.entries()) {
    face(renderer, scene, 'quad', [0, 0, 1]);
    renderer.addLight(scene, { type: 'directional', direction: [0, 0, -1], color });
  }
  await renderer.addEnvironmentMap(
    'sky',
    mapOf(2, () => colors[2]),
  );
  renderer.setEnvironment(3, { map: 'sky', showMap: true });
  const frame = await capture(renderer);
  for (const [scene, color] of [...mapped, mapped[2], [1, 1, 1]].entries())
    expectNear(rgb(frame, 0, 0, scene), bytes(color), 1);
  expectNear(rgb(await capture(plain), 0, 0, 3), bytes([1, 1, 0.54]), 1);
});
