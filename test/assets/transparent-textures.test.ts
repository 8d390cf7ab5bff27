import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { glb, png, quad } from '../support/glb.js';
import { capture, IDENTITY, sceneOf, testRenderer } from '../support/gpu.js';
import { pixelsOf } from '../support/meshes.js';

const SIDE = 128;
const TILE = 48;
/** Texels a pixel, by scene: on mip levels, between them, and past the last. */
const FOOTPRINTS = [1.4, 2, 2.9, 4.1, 5.7, 8.3, 11.3, 23, 61, 301];

/** Each scene looks squarely at a repeating texture, filtered trilinearly. */
async function shoot(texel: (x: number, y: number) => number[], material: object) {
  const renderer = await testRenderer({
    sceneCount: FOOTPRINTS.length,
    tileSize: [TILE, TILE],
    clearColor: [0, 0, 0, 0],
  });
  const texture = png(SIDE, SIDE, pixelsOf(SIDE, SIDE, texel).data);
  const repeats = 256;
  const part = { ...quad, uvs: Array.from(quad.uvs, (value) => value * repeats), texture, material };
  await renderer.addFile(glb('sheet', [part], (json) => json.samplers.fill({ magFilter: 9729, minFilter: 9987 })));
  for (const [scene, footprint] of FOOTPRINTS.entries()) {
    const half = (footprint * TILE) / (SIDE * repeats);
    renderer.updateCamera(scene, mat4.ortho([], -half, half, -half, half, -1, 1), mat4.rotateZ([], IDENTITY, 0.3));
    renderer.addMeshHierarchy(scene, 'sheet');
  }
  const frame = await capture(renderer);
  return FOOTPRINTS.map((_, scene) => sceneOf(frame, 'color', scene));
}

const fence = (x: number, y: number) => x % 16 < 2 || y % 16 < 2;
const leaves = (x: number, y: number) => Math.hypot((x % 32) - 15, ((y % 16) - 7) * 2) < 9;
const mesh = (x: number, y: number) => !(x % 8 < 3 && y % 8 < 3);

test.each([
  { shape: fence, alphaCutoff: 0.5 },
  { shape: fence, alphaCutoff: 0.1 },
  { shape: leaves, alphaCutoff: 0.5 },
  { shape: leaves, alphaCutoff: 0.8 },
  { shape: mesh, alphaCutoff: 0.5 },
])(
  '$shape.name with a cutoff of $alphaCutoff covers as much at any distance, and far off keeps its colour',
  async ({ shape, alphaCutoff }) => {
    const share = pixelsOf(SIDE, SIDE, (x, y) => [+shape(x, y)]).data.reduce((a, b) => a + b) / SIDE ** 2;
    const pictures = await shoot((x, y) => (shape(x, y) ? [40, 200, 40, 255] : [255, 0, 255, 0]), {
      alphaMode: 'MASK',
      alphaCutoff,
    });
    for (const [scene, color] of pictures.entries()) {
      // The first scenes mix in the file's own level.
      if (scene < 2) continue;
      const shown = Array.from({ length: TILE ** 2 }, (_, i) => color.subarray(i * 4, i * 4 + 4)).filter(
        (rgba) => rgba[3],
      );
      expect(Math.abs(shown.length / TILE ** 2 - share)).toBeLessThan(0.35 * Math.min(share, 1 - share));
      // Levels whose plain average keeps the coverage are left as other renderers have them, magenta and all.
      if (FOOTPRINTS[scene] > 20) expect(Math.max(...shown.map(([red]) => red))).toBeLessThan(44);
    }
  },
);

test('an opaque material averages colours whatever their alpha', async () => {
  const pictures = await shoot((x) => (x % 2 ? [255, 0, 0, 255] : [0, 255, 0, 0]), {});
  expect([...pictures.at(-1).subarray(0, 4)]).toEqual([188, 188, 0, 255]);
});

test("an image's texels keep their colour at the lowest alphas", async () => {
  const renderer = await testRenderer({ tileSize: [4, 1] });
  const { data } = pixelsOf(4, 1, (x) => [200, 90, 31, [0, 1, 3, 10][x]]);
  await renderer.addFile(glb('sheet', [{ ...quad, texture: png(4, 1, data) }]));
  renderer.addMeshHierarchy(0, 'sheet');
  expect([...(await capture(renderer)).color]).toEqual(Array(4).fill([200, 90, 31, 255]).flat());
});
