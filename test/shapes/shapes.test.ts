import { mat4, vec3 } from 'gl-matrix';
import { expect, onTestFinished, test, vi } from 'vitest';
import * as shapes from '../../src/shapes/index.js';
import { capture, expectError, expectNear, IDENTITY, ORTHO, pixel, testRenderer } from '../support/gpu.js';

const { box, capsule, cone, cylinder, heightfield, plane, sphere } = shapes;
const { PI } = Math;

const vectorAt = (array, index) => Array.from(array.subarray(3 * index, 3 * index + 3));

function triangles({ positions, normals, indices }) {
  return Array.from({ length: indices.length / 3 }, (_, triangle) => {
    const corners = Array.from<number>(indices.subarray(3 * triangle, 3 * triangle + 3));
    const [a, b, c] = corners.map((index) => vectorAt(positions, index));
    const across = vec3.cross([], vec3.sub([], b, a), vec3.sub([], c, a));
    return { a, across, normals: corners.map((index) => vectorAt(normals, index)) };
  });
}

const extent = ({ positions }) =>
  [Math.min, Math.max].flatMap((most) => [0, 1, 2].map((axis) => most(...positions.filter((_, i) => i % 3 === axis))));

const RAMP = [1, 2, 3, 1, 2, 3];
test.each([
  ['box', box({ size: [1, 2, 3] }), 6, [-0.5, -1, -1.5, 0.5, 1, 1.5]],
  ['sphere', sphere({ radius: 2, segments: 96, rings: 48 }), (32 * PI) / 3, [-2, -2, -2, 2, 2, 2]],
  [
    'capsule',
    capsule({ radius: 1, height: 3, segments: 96, rings: 24, axis: 'z' }),
    (13 * PI) / 3,
    [-1, -1, -2.5, 1, 1, 2.5],
  ],
  [
    'capsule of no height',
    capsule({ radius: 1, height: 0, segments: 96, rings: 24 }),
    (4 * PI) / 3,
    [-1, -1, -1, 1, 1, 1],
  ],
  ['cylinder', cylinder({ radius: 1, height: 4, segments: 96, axis: 'x' }), 4 * PI, [-2, -1, -1, 2, 1, 1]],
  ['cone', cone({ radius: 1, height: 3, segments: 96 }), PI, [-1, -1.5, -1, 1, 1.5, 1]],
  ['heightfield', heightfield({ heights: RAMP, columns: 3, size: [4, 2], base: 1 }), 24, [-2, -1, -1, 2, 3, 1]],
])('a %s encloses its volume, and its normals are those of its faces', (_, mesh, volume, bounds) => {
  expectNear(extent(mesh), bounds, 1e-6);
  const faces = triangles(mesh);
  // From a point off the centre, so that a missing face or one that is inside out changes the sum.
  const enclosed = faces.reduce((sum, { a, across }) => sum + vec3.dot(vec3.add([], a, [5, 6, 7]), across) / 6, 0);
  expect(enclosed / volume).toBeCloseTo(1, 2);
  const agreement = faces.flatMap(({ across, normals }) => normals.map((n) => vec3.dot(n, vec3.normalize([], across))));
  expect(agreement.filter((cosine) => !(Math.abs(cosine - 1) < 0.003))).toEqual([]);
});

test.each(Object.entries(shapes))('%s needs no options, and its UVs span a texture', (_, make) => {
  const mesh = make();
  expect(make({})).toEqual(mesh);
  expect(extent(mesh)[3]).toBe(0.5);
  expect(mesh.uvs.length / 2).toBe(mesh.positions.length / 3);
  expectNear([Math.min(...mesh.uvs), Math.max(...mesh.uvs)], [0, 1], 1e-6);
});

test('a texture reads upright and unmirrored from outside', async () => {
  const renderer = await testRenderer({ tileSize: [16, 16] });
  const corners = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 0, 255];
  const texel = (x, y) => corners.slice(4 * ((x >> 3) + 2 * (y >> 3))).slice(0, 4);
  const data = Uint8Array.from(Array.from({ length: 256 }, (_, i) => texel(i % 16, i >> 4)).flat());
  await renderer.addTexture('corners', { width: 16, height: 16, data });
  const from = (eye, up = [0, 1, 0]) => mat4.lookAt([], eye, [0, 0, 0], up);
  const cases = [
    [box({ size: 2 }), from([3, 0, 0])],
    [box({ size: 2 }), from([0, 0, -3])],
    [plane({ size: 2 }), from([0, 3, 0], [0, 0, -1])],
    [plane({ size: 2, segments: [3, 2], axis: 'x' }), from([3, 0, 0])],
    [heightfield({ size: 2, axis: 'z' }), IDENTITY],
    [sphere({ radius: 1 }), from([0, 0, -3])],
    [capsule({ radius: 1 }), from([0, 0, -3])],
    [cylinder({ radius: 1, height: 2 }), from([0, 0, -3])],
    [cylinder({ radius: 1, axis: 'z' }), IDENTITY],
  ];
  for (const [index, [mesh, view]] of cases.entries()) {
    await renderer.addMesh(`${index}`, mesh);
    renderer.clear(0);
    renderer.addMeshHierarchy(0, `${index}`, { texture: 'corners' });
    renderer.updateCamera(0, ORTHO, view);
    const frame = await capture(renderer);
    const seen = [4, 11].flatMap((y) => [4, 11].flatMap((x) => pixel(frame, 'color', x, y)));
    expect(seen, `case ${index}`).toEqual(corners);
  }
});

test.each([
  [() => box({ size: [1, 2] }), /box: size must be 1 or 3 finite numbers, 0 or more, not \[1, 2\]/],
  [() => sphere({ radius: -1 }), /sphere: radius .* not -1/],
  [() => sphere(2), /sphere: options must be an object/],
  [() => cone({ segments: 2 }), /cone: segments must be an integer from 3/],
  [() => capsule({ axis: 'up' }), /capsule: axis must be one of/],
  [() => plane({ segments: [1, 1e9] }), /plane: segments/],
  [() => heightfield({ heights: RAMP }), /count of heights must be columns .* not 6/],
  [() => heightfield({ heights: RAMP, columns: 3, rows: 3 }), /columns \(3\) times rows \(3\)/],
  [() => heightfield({ heights: [0, 0, Number.NaN, 0] }), /heights\[2\]/],
])('a bad option is named: %#', (make, message) => expectError(make, 'invalid-argument', message));

test('a misspelt option warns once, with the nearest name, and is ignored', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  expect([sphere({ raduis: 2 }), sphere({ raduis: 3 })]).toEqual([sphere(), sphere()]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"raduis".*"radius"/)]]);
});
