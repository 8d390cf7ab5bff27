/** Shadows of whole scenes, against rays cast at their boxes. */
import { mat4, vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { cube, glb, surface } from '../support/glb.js';
import { capture, placed, sceneOf, testRenderer } from '../support/gpu.js';

const SIDE = 96;
const PERSPECTIVE = mat4.perspective([], 1.2, 1, 0.01, 5000);
const SUN = { type: 'directional', direction: [0.5, -1, 0.35], shadow: true };
const open = (options: object = {}) =>
  testRenderer({
    tileSize: [SIDE, SIDE],
    shading: 'lambert',
    colorSpace: 'passthrough',
    ambient: 0,
    outputs: ['color', 'depth', 'normal'],
    ...options,
  });

/** Boxes are a centre and half extents. */
const matrixOf = (box: number[]) => placed(box.slice(0, 3), box.slice(3));
const ground = (side: number, bump = 0) =>
  surface(bump ? 32 : 1, bump ? 32 : 1, (u, v) => [
    (u - 0.5) * side,
    bump * Math.sin(u * 40) * Math.sin(v * 40),
    (0.5 - v) * side,
  ]);

function isBlocked(point: number[], light, box: number[]) {
  const ray = light.position ? vec3.subtract([], light.position, point) : vec3.scale([], light.direction, -1e5);
  const slabs = [0, 1, 2].map((axis) =>
    [-1, 1].map((side) => (box[axis] + side * box[3 + axis] - point[axis]) / ray[axis]),
  );
  return (
    Math.max(...slabs.map((slab) => Math.min(...slab)), 0) < Math.min(...slabs.map((slab) => Math.max(...slab)), 1)
  );
}

/** The points of the ground that a picture shows, each with its pixel's colour. */
function groundPoints(frame, projection, view, scene = 0) {
  const [toView, toWorld] = [mat4.invert([], projection), mat4.invert([], view)];
  const colors = sceneOf(frame, 'color', scene);
  return [...sceneOf(frame, 'depth', scene).entries()].flatMap(([i, depth]) => {
    const [x, y] = [((i % SIDE) + 0.5) / (SIDE / 2) - 1, 1 - (Math.floor(i / SIDE) + 0.5) / (SIDE / 2)];
    const [near, far] = [-1, 0.9].map((z) => vec3.transformMat4([], [x, y, z], toView));
    const point = vec3.transformMat4([], vec3.lerp([], near, far, (-depth - near[2]) / (far[2] - near[2])), toWorld);
    const normal = sceneOf(frame, 'normal', scene).subarray(i * 3, i * 3 + 3);
    const isGround = depth > 0 && point[1] < 0.06 && vec3.dot(normal, view.slice(4, 7)) > 0.9;
    return isGround ? [{ point, color: colors.subarray(i * 4, i * 4 + 3) }] : [];
  });
}

/** Each box's shadow is dark, and little else is. */
function expectShadows(points, light, boxes: number[][], isDark: (color: Uint8Array) => boolean) {
  for (const box of boxes) {
    const shadow = points.filter(({ point }) => isBlocked(point, light, box));
    expect(shadow.length).toBeGreaterThan(15);
    expect(shadow.filter(({ color }) => isDark(color)).length / shadow.length).toBeGreaterThan(0.85);
  }
  const dark = points.filter(({ color }) => isDark(color));
  const right = dark.filter(({ point }) => boxes.some((box) => isBlocked(point, light, box)));
  expect(right.length / dark.length).toBeGreaterThan(0.85);
}

const BODY = [0, 0.3, 0, 0.25, 0.06, 0.12];
const LOW_VIEW = mat4.lookAt([], [0.3, 0.7, 1.1], [0, 0.25, 0], [0, 1, 0]);

test.each([
  { name: 'a house at 40 m', floor: ground(100), others: [[20, 3, -40, 3, 3, 3]] },
  {
    name: 'houses at 10, 40 and 400 m',
    floor: ground(2000),
    others: [10, 40, 400].map((far) => [-far / 2, 3, -far, 3, 3, 3]),
  },
  { name: 'a house at 400 m, in one mesh', floor: ground(1000), others: [[90, 9, -400, 9, 9, 9]], merged: true },
  { name: '80 m of bumps', floor: ground(80, 0.05), others: [] },
  { name: '20 km of bumps', floor: ground(20_000, 0.05), others: [] },
])('a shadow near the camera stays sharp with $name', async ({ floor, others, merged }) => {
  const renderer = await open();
  const boxes = [BODY, ...others].map(matrixOf);
  await renderer.addFile(
    glb('ground', [floor, ...(merged ? boxes.map((matrix) => ({ ...cube, node: { matrix } })) : [])]),
  );
  await renderer.addFile(glb('cube', [cube]));
  renderer.addMeshHierarchy(0, 'ground');
  if (!merged) for (const bake of boxes) renderer.addMeshHierarchy(0, 'cube', { bake });
  renderer.addLight(0, SUN);
  renderer.updateCamera(0, PERSPECTIVE, LOW_VIEW);
  const points = groundPoints(await capture(renderer), PERSPECTIVE, LOW_VIEW).filter(
    ({ point }) => vec3.length(point) < 5,
  );
  expectShadows(points, SUN, [BODY], ([red]) => red < 110);
});

test.each([
  {
    name: 'near and far',
    projection: PERSPECTIVE,
    eye: [0, 3, 0],
    boxes: [
      [-1, 1, -4, 0.4, 0.1, 0.4],
      [3, 3, -14, 2, 0.2, 3],
      [-40, 20, -110, 30, 1, 60],
    ],
  },
  {
    name: 'along an orthographic view',
    projection: mat4.ortho([], -2, 2, -2, 2, 0.1, 200),
    eye: [0, 2, 40],
    boxes: [
      [-1, 0.6, 10, 0.3, 0.1, 3],
      [0.5, 0.6, -30, 0.3, 0.1, 3],
    ],
  },
])('things have shadows $name, while another scene needs fewer maps', async ({ projection, eye, boxes }) => {
  const renderer = await open({ sceneCount: 2 });
  await renderer.addFile(glb('ground', [ground(1000)]));
  await renderer.addFile(glb('cube', [cube]));
  const view = mat4.lookAt([], eye, [0, 0, -10], [0, 1, 0]);
  for (const scene of [0, 1]) {
    renderer.addMeshHierarchy(scene, 'ground');
    renderer.addLight(scene, SUN);
    renderer.updateCamera(scene, projection, view);
    for (const box of scene ? boxes : boxes.slice(0, 1))
      renderer.addMeshHierarchy(scene, 'cube', { bake: matrixOf(box) });
    renderer.draw();
  }
  const frame = await renderer.read();
  expectShadows(groundPoints(frame, projection, view, 0), SUN, boxes.slice(0, 1), ([red]) => red < 110);
  expectShadows(groundPoints(frame, projection, view, 1), SUN, boxes, ([red]) => red < 110);
});

test('four lights of a scene each cast their own shadows', async () => {
  const spot = (position: number[]) => ({
    type: 'spot',
    position,
    direction: vec3.negate([], position),
    innerConeAngle: 1.3,
    outerConeAngle: 1.5,
    shadow: true,
  });
  const lights = [SUN, spot([-1, 3, 0.5]), { ...SUN, direction: [-1, -1, 0] }, spot([0.5, 2.5, -1])];
  const boxes = [
    [0, 0.8, 0, 0.3, 0.05, 0.2],
    [1, 0.3, 0.8, 0.2, 0.3, 0.2],
  ];
  const view = mat4.lookAt([], [0.5, 3.5, 2], [0, 0, 0], [0, 1, 0]);
  const renderer = await open({ sceneCount: lights.length });
  await renderer.addFile(glb('ground', [ground(5)]));
  await renderer.addFile(glb('cube', [cube]));
  // In each scene only one of the lights has red in it.
  for (const scene of lights.keys()) {
    renderer.addMeshHierarchy(scene, 'ground');
    for (const box of boxes) renderer.addMeshHierarchy(scene, 'cube', { bake: matrixOf(box) });
    for (const [i, light] of lights.entries())
      renderer.addLight(scene, { ...light, color: [i === scene ? (light.position ? 16 : 1.4) : 0, 0.1, 0] });
    renderer.updateCamera(scene, PERSPECTIVE, view);
  }
  const frame = await capture(renderer);
  for (const [scene, light] of lights.entries()) {
    const points = groundPoints(frame, PERSPECTIVE, view, scene).filter(({ point }) => vec3.length(point) < 2.2);
    expectShadows(points, light, boxes, ([red]) => red < 110);
  }
});

test.each([
  {
    name: 'in the void',
    outside: false,
    suns: [
      [0.5, -1, 0],
      [0, -1, 0],
    ],
  },
  {
    name: 'on open ground',
    outside: true,
    suns: [
      [1, -1, 1],
      [-1, -0.6, -0.1],
    ],
  },
])('no light enters a sealed room of single sheets $name', async ({ outside, suns }) => {
  const directions = [...suns, SUN.direction, [-0.2, -1, 0.7], [1, -0.3, 0.4], [0.1, -1, 0.15]];
  const lights = [
    ...directions.map((direction) => ({ ...SUN, direction })),
    { type: 'spot', position: [-9, 12, -7], direction: [9, -12, 7], color: [300, 300, 300], shadow: true },
  ];
  const corners = [
    [-4, -4],
    [4, -4],
    [4, 4],
    [-4, 4],
  ];
  const renderer = await open({ sceneCount: lights.length * 4, tileSize: [64, 64] });
  await renderer.addFile(glb('room', [{ positions: cube.positions, indices: cube.indices.toReversed() }]));
  await renderer.addFile(glb('ground', [ground(60)]));
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    const [x, z] = corners[scene % 4];
    renderer.addMeshHierarchy(scene, 'room', { bake: matrixOf([0, 1.51, 0, 4, 1.5, 4]) });
    if (outside) renderer.addMeshHierarchy(scene, 'ground');
    renderer.addLight(scene, lights[scene >> 2]);
    renderer.updateCamera(scene, PERSPECTIVE, mat4.lookAt([], [1, 1.2, 1], [x, 1.2, z], [0, 1, 0]));
  }
  const frame = await capture(renderer);
  const leaks = Array.from(
    { length: renderer.sceneCount },
    (_, scene) => sceneOf(frame, 'color', scene).filter((value, i) => i % 4 === 0 && value > 8).length,
  );
  expect(leaks).toEqual(leaks.map(() => 0));
  renderer.updateLight(0, 0, { shadow: false });
  expect(sceneOf(await capture(renderer), 'color', 0).some((value, i) => i % 4 === 0 && value > 100)).toBe(true);
});
