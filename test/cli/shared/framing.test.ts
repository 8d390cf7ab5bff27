import fc from 'fast-check';
import { vec4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { frameBounds } from '../../../src/cli/shared/framing.js';

const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
const triple = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);

function cornersInView({ min, max }, options) {
  const { projection, view } = frameBounds({ min, max }, options);
  return Array.from({ length: 8 }, (_, index) => {
    const point = [...min.map((low, axis) => ((index >> axis) & 1 ? max[axis] : low)), 1];
    const [x, y, z, w] = vec4.transformMat4(point, vec4.transformMat4(point, point, view), projection);
    return [x / w, y / w, z / w];
  });
}

test('any box is wholly in view, whatever its size, shape and place', () => {
  const options = fc.record({
    aspect: between(0.1, 8),
    azimuth: between(-7, 7),
    elevation: between(-Math.PI / 2, Math.PI / 2),
  });
  fc.assert(
    fc.property(triple(between(-7e6, 7e6)), triple(fc.constantFrom(0, 1e-3, 1, 5e4)), options, (min, size, framing) => {
      const max = min.map((low, axis) => low + size[axis]);
      for (const [x, y, z] of cornersInView({ min, max }, framing)) {
        expect(Math.max(Math.abs(x), Math.abs(y))).toBeLessThan(0.921);
        expect(Math.abs(z)).toBeLessThan(1);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a square seen head-on fills the shorter side, the right way up', () => {
  const corners = cornersInView({ min: [4, 4, 0], max: [6, 6, 0] }, { aspect: 2, azimuth: 0, elevation: 0, fill: 0.8 });
  expect(corners[3].slice(0, 2)).toEqual([expect.closeTo(0.4), expect.closeTo(0.8)]);
});
