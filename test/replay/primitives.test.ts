import { expect, test } from 'vitest';
import { expectNear } from '../support/gpu.js';
import { create } from './recordings.js';
import { studio } from './studio.js';

const PLAIN = 'useTexCoords_false_useTangents_false';
// A pixel is 1/24 m, and this is the middle of one.
const [REACH, X, Y] = [8 / 3, 0.3125, 0.3125];

async function show(filepath) {
  const set = await studio({ reach: REACH });
  await set.player.apply({ creations: [create(0, filepath)] });
  expect(set.asked).toEqual([]);
  return set;
}

test.each([
  ['cubeSolid', 1, 12],
  ['icosphereSolid_subdivs_1', 1, 80],
  [`uvSphereSolid_rings_8_segments_16_${PLAIN}`, 1, 2 * 16 * 7],
  [`cylinderSolid_rings_1_segments_12_halfLen_1_${PLAIN}_capEnds_true`, 1, 48],
  [`cylinderSolid_rings_1_segments_8_halfLen_0.25_${PLAIN}_capEnds_true`, 0.25, 32],
  [`capsule3DSolid_hemiRings_4_cylRings_1_segments_12_halfLen_0.75_${PLAIN}`, 1.75, 2 * 12 * 8],
  [`coneSolid_segments_12_halfLen_1.25_rings_1_${PLAIN}_capEnd_true`, 1.25, 24],
])('%s has its size and its triangles', async (name, y, triangles) => {
  const { renderer, expectExtent } = await show(name);
  // No pixel's middle lies on a tip: the cone's is missed by 0.03 m, at a slope of 2.5.
  await expectExtent([-1, -y, -1], [1, y, 1], 0.08);
  const { min, max } = renderer.meshHierarchyBounds(name);
  expectNear([...min, ...max], [-1, -y, -1, 1, y, 1], 1e-4);
  expect(renderer.meshHierarchyStats(name).triangles).toBe(triangles);
});

const sphere = Math.sqrt(1 - X * X - Y * Y);
const cylinder = Math.sqrt(1 - X * X);
const coneRadius = (1 - Y) / 2;
const cone = Math.sqrt(coneRadius ** 2 - X * X);
test.each([
  ['cubeSolid', 1, [0, 0, 1]],
  ['icosphereSolid_subdivs_4', sphere, [X, Y, sphere]],
  ['uvSphereSolid_rings_64_segments_128', sphere, [X, Y, sphere]],
  ['cylinderSolid_rings_3_segments_128_halfLen_1', cylinder, [X, 0, cylinder]],
  ['capsule3DSolid_hemiRings_32_cylRings_2_segments_128_halfLen_0.75', cylinder, [X, 0, cylinder]],
  [
    'coneSolid_segments_256_halfLen_1',
    cone,
    [(2 * X) / coneRadius, 1, (2 * cone) / coneRadius].map((n) => n / Math.sqrt(5)),
  ],
])('%s shows its outside, with the true normal', async (name, height, normal) => {
  const pixel = (await (await show(name)).shoot()).at(X, Y);
  expectNear([pixel.height, ...pixel.normal], [height, ...normal], 0.02);
});

test.each([
  ['cylinderSolid_segments_12_halfLen_1_capEnds_true', -1],
  ['coneSolid_segments_12_halfLen_1_capEnd_true', -1],
  ['cylinderSolid_segments_12_halfLen_1_capEnds_false', undefined],
  ['coneSolid_segments_12_halfLen_1_capEnd_false', undefined],
])('%s has its underside at %s', async (name, y) => {
  const { height } = (await (await show(name)).shoot([0, -1, 0])).at(X, Y);
  expect(height && Math.round(-height)).toBe(y);
});

test.each([
  ['cubeWireframe', 1, 1],
  // An icosahedron's corners reach 0.851 along each axis.
  ['icosphereWireframe_subdivs_1', 0.8507, 0.8507],
  ['uvSphereWireframe_rings_16_segments_32', 1, 1],
  ['cylinderWireframe_rings_1_segments_32_halfLen_2', 1, 2],
  ['capsule3DWireframe_hemiRings_8_cylRings_1_segments_16_halfLen_1', 1, 2],
  ['coneWireframe_segments_32_halfLen_1.25', 1, 1.25],
])('%s is lines', async (name, x, y) => {
  const { renderer, shoot } = await show(name);
  const { min, max } = renderer.meshHierarchyBounds(name);
  expectNear([...min, ...max], [-x, -y, -x, x, y, x], 1e-4);
  const drawn = (await shoot()).frame.instanceId.filter(Boolean).length;
  const [width, height] = [2 * x * 24, 2 * y * 24];
  expect(drawn).toBeGreaterThan(width + height);
  expect(drawn).toBeLessThan(0.35 * width * height);
});

test('a name cannot ask for more triangles than can be seen', async () => {
  const { renderer } = await show('icosphereSolid_subdivs_99');
  expect(renderer.meshHierarchyStats('icosphereSolid_subdivs_99').triangles).toBe(20 * 4 ** 5);
});
