import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { capture, pixel, testRenderer } from '../support/gpu.js';
import { pixelsOf, SQUARE } from '../support/meshes.js';
import { filtersAnisotropically } from '../support/sampler-probe.js';

test.each([0, Infinity])(
  'stripes that run away from the camera stay sharp at a grazing angle, tracing above %f',
  async (traceAbove) => {
    const renderer = await testRenderer({ tileSize: [32, 32], colorSpace: 'passthrough', traceAbove });
    await renderer.addMesh('floor', SQUARE);
    await renderer.addTexture(
      'stripes',
      pixelsOf(64, 64, (x) => (x & 8 ? [255, 255, 255, 255] : [0, 0, 0, 255])),
    );
    // A pixel covers 2 texels across the stripes and 16 along them. An isotropic filter would blur by 16 both ways.
    renderer.addMeshHierarchy(0, 'floor', { texture: 'stripes', bake: mat4.fromXRotation([], -Math.acos(1 / 8)) });
    renderer.updateCamera(0, mat4.ortho([], -1, 1, -1, 1, -2, 2), mat4.create());
    const frame = await capture(renderer);
    const isSharp = await filtersAnisotropically(renderer.device, traceAbove === 0);
    for (let stripe = 0; stripe < 8; stripe++) {
      const [red] = pixel(frame, 'color', stripe * 4 + 2, 16);
      expect(Math.abs(red - (isSharp ? stripe % 2 : 0.5) * 255)).toBeLessThan(32);
    }
  },
);
