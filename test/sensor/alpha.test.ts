import { expect, test } from 'vitest';
import { capture, expectNear, IDENTITY, ORTHO, pixel, placed, testRenderer, toSrgb } from '../support/gpu.js';
import { SQUARE } from '../support/meshes.js';

const ORANGE = [1, 0.25, 0];
const tinted = (rgba: number[]) => ({ ...SQUARE, colors: Float32Array.from({ length: 16 }, (_, i) => rgba[i % 4]) });

test.each(['srgb', 'passthrough'])(
  'a smoothed edge keeps its colour over any transparent clear colour (%s)',
  async (colorSpace) => {
    const renderer = await testRenderer({
      sceneCount: 3,
      tileSize: [3, 1],
      samples: 4,
      clearColor: [1, 1, 1, 0],
      colorSpace,
    });
    await renderer.addMesh('orange', tinted([...ORANGE, 1]));
    renderer.setEnvironment(1, { clearColor: [0, 0, 0, 0] });
    for (const scene of [0, 1]) {
      renderer.updateCamera(scene, ORTHO, IDENTITY);
      // The square's right edge halves the middle pixel.
      renderer.setTransformation(scene, renderer.addMeshHierarchy(scene, 'orange'), placed([-2, 0, 0], 2));
    }
    const orange = ORANGE.map((value) => (colorSpace === 'srgb' ? toSrgb(value) : 255 * value));
    // Tiles that a draw leaves out must be divided by their alpha once, neither twice nor never.
    for (const scenes of [[0, 1], [1], [0]]) {
      renderer.draw({ scenes });
      const frame = await renderer.read();
      for (const scene of [0, 1]) {
        expectNear(pixel(frame, 'color', 0, 0, scene), [...orange, 255], 0.6);
        expectNear(pixel(frame, 'color', 1, 0, scene), [...orange, 127.5], 1.6);
      }
      expect([0, 1, 2].map((scene) => pixel(frame, 'color', 2, 0, scene))).toEqual([
        [255, 255, 255, 0],
        [0, 0, 0, 0],
        [255, 255, 255, 0],
      ]);
    }
  },
);

test.each([0, 0.4])(
  'a translucent surface lies over a clear colour of alpha %d as Porter and Duff say',
  async (under) => {
    const renderer = await testRenderer({ sceneCount: 2, tileSize: [2, 1], clearColor: [0, 0.2, 1, under] });
    await renderer.addMesh('glass', tinted([...ORANGE, 0.5]));
    renderer.updateCamera(0, ORTHO, IDENTITY);
    renderer.setTransformation(0, renderer.addMeshHierarchy(0, 'glass'), placed([-1, 0, 0]));
    await capture(renderer);
    renderer.draw({ scenes: [1] });
    const frame = await renderer.read();
    const alpha = 0.5 + 0.5 * under;
    const behind = [0, ((0.2 + 0.055) / 1.055) ** 2.4, 1];
    const expected = ORANGE.map((value, i) => toSrgb((0.5 * value + 0.5 * under * behind[i]) / alpha));
    expectNear(pixel(frame, 'color', 0, 0), [...expected, 255 * alpha], 2);
    expect(pixel(frame, 'color', 1, 0)).toEqual([0, 51, 255, 255 * under]);
  },
);
