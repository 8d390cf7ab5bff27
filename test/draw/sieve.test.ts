import { mat4 } from 'gl-matrix';
import { afterEach, expect, test, vi } from 'vitest';
import { isSoftware } from '../../src/gpu/device.js';
import { cube, glb, quad, sphere, surface } from '../support/glb.js';
import { capture, IDENTITY, ORTHO, placed, plainDevice, testRenderer } from '../support/gpu.js';
import { seeded } from '../support/random.js';

const OUTPUTS = ['color', 'depth', 'instanceId', 'normal'];

afterEach(() => vi.restoreAllMocks());

/** Draws with the sieve and without it, on any adapter, and expects the same bytes. Returns the first's calls. */
async function compare(options, build) {
  const runs = [];
  for (const isFallbackAdapter of [true, false]) {
    const device = await plainDevice();
    Object.defineProperty(device, 'adapterInfo', { value: { isFallbackAdapter } });
    expect(isSoftware(device)).toBe(isFallbackAdapter);
    const renderer = await testRenderer({ ...options, outputs: OUTPUTS, device });
    await build(renderer);
    const spies = ['drawIndirect', 'drawIndexed'].map((name) => vi.spyOn(GPURenderPassEncoder.prototype, name));
    const frame = await capture(renderer);
    const [sifted, plain] = spies.map((spy) => spy.mock.calls.length);
    vi.restoreAllMocks();
    runs.push({ frame, sifted, plain });
  }
  expect(runs[0].sifted).toBeGreaterThan(0);
  expect(runs[1].sifted).toBe(0);
  expect(runs[1].frame.instanceId.filter(Boolean).length / runs[1].frame.instanceId.length).toBeGreaterThan(0.2);
  for (const output of OUTPUTS) {
    const [withSieve, without] = runs.map(({ frame }) => frame[output]);
    expect(withSieve.filter((value, i) => value !== without[i]).length, output).toBe(0);
  }
  return runs[0];
}

/** With three vertices to each triangle, so that a large mesh needs 32-bit indices. */
function unshared({ positions, indices }) {
  const apart = Array.from(indices).flatMap((index, i) => [0, 1, 2].map((k) => positions[index * 3 + k] + i * 1e-8));
  return { positions: apart };
}

test.each([
  { samples: 1, tileSize: [37, 29] },
  { samples: 4, tileSize: [32, 32] },
])('changes no byte of any output or shadow, with $samples samples', async (options) => {
  const hills = surface(60, 60, (u, v) => [u * 2 - 1, 0.1 * Math.sin(u * 20) * Math.sin(v * 15), 1 - v * 2]);
  const parts = {
    ball: sphere(64),
    solid: { ...sphere(48), color: [1, 0, 0, 1], material: { doubleSided: true } },
    sheet: { ...hills, color: [0, 1, 0, 1], material: { doubleSided: true } },
    glass: { ...sphere(24), color: [0, 0, 1, 0.6], material: { alphaMode: 'BLEND', doubleSided: true } },
    scan: unshared(sphere(160)),
    cube,
    wire: { ...sphere(8), mode: 1 },
  };
  const { plain } = await compare({ ...options, sceneCount: 6, shading: 'lambert' }, async (renderer) => {
    const random = seeded(1);
    for (const [name, part] of Object.entries(parts)) await renderer.addFile(glb(name, [part]));
    for (let scene = 0; scene < 6; scene++) {
      const projection = scene === 0 ? mat4.ortho([], 4, -4, -4, 4, -9, 9) : mat4.perspective([], 1.5, 1, 0.3, 8);
      renderer.updateCamera(scene, projection, mat4.fromYRotation([], scene / 10));
      renderer.addLight(scene, { type: 'directional', direction: [1, -2, -1], shadow: true });
      for (const name of Object.keys(parts).flatMap((name) => Array(4).fill(name))) {
        const size = 0.8 + 0.7 * random();
        const bake = placed([3 * random(), 3 * random(), 4 * random() - 3], [size * Math.sign(random()), size, size]);
        renderer.addMeshHierarchy(scene, name, { bake: mat4.rotate([], bake, 3 * random(), [random(), random(), 1]) });
      }
    }
  });
  // The lines.
  expect(plain).toBeGreaterThan(0);
});

test('leaves skinned meshes to plain draws, in their place in the order', async () => {
  const { plain } = await compare({ tileSize: [16, 16] }, async (renderer) => {
    const skinned = { ...quad, joints: Array(16).fill(0), weights: Array(4).fill([1, 0, 0, 0]).flat() };
    const addSkin = (json) => {
      json.skins = [{ joints: [0] }];
    };
    await renderer.addFile(glb('skin', [{ ...skinned, node: { skin: 0 } }], addSkin));
    await renderer.addFile(glb('grid', [surface(256, 256, (u, v) => [u - 0.5, v * 2 - 1, 0])]));
    renderer.updateCamera(0, ORTHO, IDENTITY);
    for (const name of ['grid', 'skin', 'grid']) renderer.addMeshHierarchy(0, name);
  });
  expect(plain).toBe(1);
});

test('keeps triangles whose corners lie on samples, also a long way from the origin of their mesh', async () => {
  const far = { positions: [-3000, 0, 0, -3000, 1, 0, -3001, 0, 0], indices: [0, 1, 2] };
  await compare({ tileSize: [32, 32], sceneCount: 4 }, async (renderer) => {
    await renderer.addFile(glb('grid', [surface(256, 256, (u, v) => [u * 2 - 1, v * 2 - 1, 0])]));
    await renderer.addFile(glb('remote', [surface(170, 170, (u, v) => [3000 + u * 2.2, v * 2.2 - 1.1, u]), far]));
    for (let scene = 0; scene < 4; scene++) {
      renderer.updateCamera(scene, ORTHO, IDENTITY);
      const bake = scene < 2 ? placed([scene / 512, 0, 0]) : placed([-3001 + scene / 100, 0, 0]);
      renderer.addMeshHierarchy(scene, scene < 2 ? 'grid' : 'remote', { bake });
    }
  });
});

test('finds the triangles for which its list has no room', async () => {
  await compare({ tileSize: [16, 16] }, async (renderer) => {
    // Each layer covers all 256 samples with as many triangles, and the list holds 16,384. The last ones show.
    await renderer.addFile(glb('layer', [surface(48, 48, (u, v) => [u * 2 - 1.01, v * 2 - 0.99, 0])]));
    renderer.updateCamera(0, ORTHO, IDENTITY);
    for (let layer = 0; layer < 100; layer++) {
      renderer.addMeshHierarchy(0, 'layer', { bake: placed([0, 0, layer / 20]), tint: [layer / 100, 1, 1, 1] });
    }
  });
});

test('leaves to plain draws what it has no room to test', async () => {
  const { plain } = await compare({ tileSize: [16, 16], sceneCount: 2 }, async (renderer) => {
    // A group takes up to 32 triangles of one instance, and a small atlas has 131,072 groups.
    await renderer.addFile(glb('speck', [quad]));
    for (const [scene, count] of [100, 140_000].entries()) {
      renderer.updateCamera(scene, ORTHO, IDENTITY);
      for (let i = 0; i < count; i++) {
        const bake = placed([1, Math.sin(i), i / count], [1.5, i < 100 ? 0.1 : 1e-4, 1]);
        renderer.addMeshHierarchy(scene, 'speck', { bake });
      }
    }
  });
  expect(plain).toBeGreaterThan(0);
});
