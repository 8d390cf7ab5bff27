import { mat4, vec3 } from 'gl-matrix';
import { describe, expect, test } from 'vitest';
import { depthToPoints, type Lens } from '../../src/index.js';
import { cube, glb, quad, sphere } from '../support/glb.js';
import {
  capture,
  expectError,
  expectNear,
  IDENTITY,
  pixel,
  placed,
  sceneOf,
  testRenderer,
  toSrgb,
} from '../support/gpu.js';
import { SQUARE } from '../support/meshes.js';
import { LENSES, project } from './lens-models.js';

const OUTPUTS = ['color', 'depth', 'instanceId', 'semanticId', 'normal'];
const PANORAMA = LENSES.equirectangular;
const ROOM = [9, 1.5, 7];
const BALL = { center: [0.9, -1, -0.9], radius: 0.5 };
const SUN = vec3.normalize([], [1, 3, 2]);

/** Nodes 0 to 5 are the walls, floor and ceiling of a room, each with its normal, and node 6 is a ball. */
const NORMALS = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
];

async function room(options: object) {
  const renderer = await testRenderer({ shading: 'lambert', ambient: 0.2, ...options });
  await renderer.addMesh('wall', SQUARE);
  await renderer.addFile(glb('ball', [sphere(96)]));
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    for (const [i, normal] of NORMALS.entries()) {
      const facing = mat4.targetTo([], normal, [0, 0, 0], normal[1] ? [1, 0, 0] : [0, 1, 0]);
      facing.fill(0, 12, 15);
      const matrix = mat4.multiply(
        [],
        placed(
          normal.map((n, axis) => -n * ROOM[axis]),
          ROOM,
        ),
        facing,
      );
      renderer.setTransformation(scene, renderer.addMeshHierarchy(scene, 'wall', { semanticId: 101 + i }), matrix);
    }
    renderer.setTransformation(
      scene,
      renderer.addMeshHierarchy(scene, 'ball', { semanticId: 107 }),
      placed(BALL.center, BALL.radius),
    );
    renderer.addLight(scene, { type: 'directional', direction: vec3.negate([], SUN), color: [0.7, 0.7, 0.7] });
  }
  return renderer;
}

/** What a ray meets in the room. `clearance` is how far it passes from the ball's outline, as an angle. */
function cast(eye: number[], ray: number[]) {
  const walls = NORMALS.map((normal, i) => ({
    id: i + 1,
    normal,
    t: (ROOM[i >> 1] + vec3.dot(normal, eye)) / -vec3.dot(normal, ray),
  }));
  const [wall, next] = walls.filter(({ t }) => t > 0).sort((a, b) => a.t - b.t);
  const toBall = vec3.subtract([], BALL.center, eye);
  const outside = vec3.angle(toBall, ray) - Math.asin(BALL.radius / vec3.length(toBall));
  if (outside > 0) return { ...wall, clearance: outside, onCrease: next?.t < wall.t * 1.01 };
  const along = vec3.dot(toBall, ray);
  const t = along - Math.sqrt(BALL.radius ** 2 - vec3.squaredLength(toBall) + along ** 2);
  const normal = vec3.normalize([], vec3.subtract([], vec3.scale([], ray, t), toBall));
  return { id: 7, t, normal, clearance: -outside, onCrease: false };
}

/** The point of each pixel at a depth of 1. */
function unitPoints({ tileSize: [width, height], lens }: { tileSize: number[]; lens: Lens }) {
  const points = depthToPoints({ width, height, depth: new Float32Array(width * height).fill(1) }, lens);
  return Array.from({ length: width * height }, (_, i) => [...points.subarray(i * 3, i * 3 + 3)]);
}

describe.each(Object.entries(LENSES))('%s', (_, sensor) => {
  const { tileSize, lens } = sensor;
  const [width, height] = tileSize;

  test("each pixel's point projects to that pixel's centre", () => {
    const misses = unitPoints(sensor).flatMap((point, i) => {
      const [x, y] = project(lens, tileSize, point);
      return Number.isNaN(point[0]) ? [] : Math.hypot(x - (i % width), y - Math.floor(i / width));
    });
    expect(misses.length).toBeGreaterThan(0.7 * width * height);
    expect(Math.max(...misses)).toBeLessThan(1e-3);
  });

  test('all outputs agree with a ray cast, in each scene, across faces and on a grazing floor', async () => {
    const renderer = await room({ ...sensor, outputs: OUTPUTS, sceneCount: 2, clearColor: [0, 0, 1, 1] });
    const eyes = [
      [0, -1.1, 0.3],
      [2, 0.1, -0.2],
    ];
    const views = [
      mat4.lookAt([], eyes[0], [0.3, -1.1, -1], [0, 1, 0]),
      mat4.lookAt([], eyes[1], [0, -1, -2], [0.4, 1, 0]),
    ];
    for (const [scene, view] of views.entries()) renderer.updateCamera(scene, null, view);
    const frame = await capture(renderer);
    const points = unitPoints(sensor);
    const pixelAngle = 'fx' in lens ? 1.2 / lens.fx : (2 * Math.PI) / width;

    const wrong = [];
    const seen = new Set();
    for (const [scene, view] of views.entries()) {
      const toWorld = mat4.invert([], view).fill(0, 12, 15);
      for (const [i, point] of points.entries()) {
        const [color, [depth], [id], [label], normal] = OUTPUTS.map((output) =>
          pixel(frame, output, i % width, Math.floor(i / width), scene),
        );
        const check = (what: string, holds: boolean) =>
          holds || wrong.push(`${what} in scene ${scene} at ${i % width},${Math.floor(i / width)}`);
        if (Number.isNaN(point[0])) {
          check('empty', `${[color, depth, id, label, normal]}` === '0,0,255,255,0,0,0,0,0,0');
          continue;
        }
        const hit = cast(eyes[scene], vec3.normalize([], vec3.transformMat4([], point, toWorld)));
        const distance = depth * vec3.length(point);
        seen.add(id);
        check('label', label === id + 100);
        // Where three surfaces meet, one may show too few texels to tell its slope.
        const around = Array.from({ length: 25 }, (_, k) => i + (k % 5) - 2 + (Math.floor(k / 5) - 2) * width);
        if (new Set(around.map((at) => frame.instanceId[scene * width * height + at] || id)).size > 2) continue;
        if (hit.clearance < 2 * pixelAngle) {
          // On the outline either surface will do, but the depth must be that of the one whose id is given.
          const toBall = vec3.distance(eyes[scene], BALL.center);
          check(
            'mixed depth',
            id === 7 ? distance < toBall + 0.1 : hit.id === 7 || Math.abs(distance / hit.t - 1) < 0.1,
          );
          continue;
        }
        check(`depth ${distance / hit.t}`, Math.abs(distance / hit.t - 1) < 0.005);
        if (hit.onCrease) continue;
        check('id', id === hit.id);
        check('normal', vec3.angle(vec3.transformMat4([], normal, toWorld), hit.normal) < (id === 7 ? 0.2 : 0.001));
        check(
          'color',
          id === 7 || Math.abs(color[0] - toSrgb(0.2 + 0.7 * Math.max(0, vec3.dot(hit.normal, SUN)))) < 1.5,
        );
      }
    }
    expect(wrong).toEqual([]);
    expect(seen).toContain(7);
  });
});

test('a shadow, a skin and a translucent box cross the faces with no seam, with 4 samples', async () => {
  const renderer = await testRenderer({
    ...PANORAMA,
    shading: 'lambert',
    ambient: 0.2,
    samples: 4,
    outputs: ['color', 'instanceId'],
  });
  const skinned = {
    ...quad,
    joints: Array(16).fill(0),
    weights: [0, 1, 2, 3].flatMap(() => [1, 0, 0, 0]),
    node: { skin: 0 },
  };
  await renderer.addFile(
    glb('sheet', [skinned], (json) => {
      json.nodes[0].children.push(json.nodes.push({ name: 'joint' }) - 1);
      json.skins = [{ joints: [json.nodes.length - 1] }];
    }),
  );
  await renderer.addFile(
    glb('glass', [{ ...cube, color: [0, 0, 0, 0.25], material: { alphaMode: 'BLEND', doubleSided: true } }]),
  );
  const level = (y: number, size: number) => mat4.rotateX([], placed([0, y, 0], size), -Math.PI / 2);
  for (const [y, size] of [
    [-1, 8],
    [3, 2],
  ])
    renderer.setPose(0, renderer.addMeshHierarchy(0, 'sheet'), Float32Array.from(level(y, size)));
  renderer.setTransformation(0, renderer.addMeshHierarchy(0, 'glass'), placed([0, 0, 0], 0.3));
  renderer.addLight(0, { type: 'directional', direction: [0, -1, 0], color: [0.7, 0.7, 0.7], shadow: true });
  renderer.updateCamera(0, null, mat4.rotateY([], IDENTITY, 0.4));
  const frame = await capture(renderer);

  // The roof shades the floor to between 2 and 2.83 m around, and the floor reaches to between 8 and 11.3 m.
  const rowAt = (metres: number) => Math.floor(32 + (Math.atan(1 / metres) / Math.PI) * 64);
  const reds = (y: number) => Array.from({ length: 128 }, (_, x) => pixel(frame, 'color', x, y)[0]);
  for (const [metres, light] of [
    [0.1, 0.2],
    [0.9, 0.2],
    [1.5, 0.2],
    [4.5, 0.9],
  ]) {
    expectNear(reds(rowAt(metres)), Array(128).fill(toSrgb(0.75 * light)), 2);
    expect(pixel(frame, 'instanceId', 5, rowAt(metres))).toEqual([1]);
  }
  expect(new Set(reds(rowAt(9))).size).toBeGreaterThan(4);
});

test('near and far bound the distance along the ray, in every direction alike', async () => {
  const lens = { ...PANORAMA.lens, near: 2, far: 8 };
  const renderer = await room({ ...PANORAMA, lens, outputs: ['color', 'depth'] });
  renderer.removeNode(0, 6);
  const { depth, color } = await capture(renderer);
  const expected = unitPoints(PANORAMA).map((ray) =>
    Math.min(...ray.map((along, axis) => ROOM[axis] / Math.abs(along))),
  );
  const wrong = expected.filter(
    (t, i) =>
      Math.abs(t - 2) > 0.02 && Math.abs(t - 8) > 0.4 && (t > 2 && t < 8) !== (depth[i] > 0 && color[i * 4] > 0),
  );
  expect(wrong).toEqual([]);
  expect(depth.filter((value) => value > 0 && (value < 1.999 || value > 8.001))).toHaveLength(0);
});

test('scenes that outnumber the face atlas go through it in turns, and a draw of some keeps the others', async () => {
  const lens = {
    model: 'fisheye',
    fx: 330,
    fy: 0.5,
    cx: 699.5,
    cy: 0,
    distortion: [0, 0, 0, 0],
    near: 0.1,
    far: Infinity,
  };
  const sceneCount = 9;
  const renderer = await testRenderer({
    tileSize: [1400, 1],
    lens,
    sceneCount,
    outputs: ['color', 'depth'],
    clearColor: [1, 0, 0, 0],
  });
  await renderer.addMesh('wall', SQUARE);
  for (let scene = 0; scene < sceneCount; scene++) {
    renderer.addMeshHierarchy(scene, 'wall');
    renderer.updateCamera(scene, null, placed([0, 0, -1 - scene]));
  }
  const centers = async (scenes?: number[]) => {
    renderer.draw({ scenes });
    const frame = await renderer.read();
    expect(pixel(frame, 'color', 0, 0, 3)).toEqual([255, 0, 0, 0]);
    return Array.from({ length: sceneCount }, (_, scene) => sceneOf(frame, 'depth', scene)[700]);
  };
  expectNear(await centers([8]), [0, 0, 0, 0, 0, 0, 0, 0, 9], 1e-3);
  expectNear(await centers(), [1, 2, 3, 4, 5, 6, 7, 8, 9], 1e-3);
  renderer.updateCamera(1, null, placed([0, 0, -20]), { node: 0 });
  expectNear(await centers([1, 7]), [1, 20, 3, 4, 5, 6, 7, 8, 9], 1e-3);
});

test('a lens that cannot be used is refused, and leaves nothing behind', async () => {
  const renderer = await testRenderer({ tileSize: [1, 1] });
  const { gpuBytes } = renderer.stats();
  const { tileSize, lens } = LENSES.opencv;
  for (const [change, message] of [
    [{ distortion: [-0.6, 0, 0, 0] }, /cannot be inverted over the picture/],
    [{ distortion: [0, 0, 0.4, 0] }, /cannot be inverted/],
    [{ distortion: [0, 0, 0, 0, 0, 2, 0, 0] }, /cannot be inverted/],
    [{ model: 'fisheye', distortion: [-0.5, 0, 0, 0] }, /cannot be inverted/],
    [{ model: 'fisheye', distortion: [0, 0, 0, 0], cx: 5000 }, /No pixel lies in the lens's field/],
    [{ model: 'fisheye' }, /lens.distortion must be 4 numbers/],
    [{ model: 'pinhole' }, /lens.model/],
    [{ far: 0.01 }, /lens.far/],
  ]) {
    expectError(() => renderer.addSensor({ tileSize, lens: { ...lens, ...change } }), 'invalid-argument', message);
  }
  expect(renderer.stats().gpuBytes).toBe(gpuBytes);
  expectError(
    () => renderer.addSensor(PANORAMA).updateCamera(0, IDENTITY, IDENTITY),
    'invalid-argument',
    /null for a sensor with a lens/,
  );
});

test.each([
  ['an off-centre perspective', mat4.frustum([], -0.1, 0.2, -0.05, 0.1, 0.2, 50)],
  ['an orthographic projection', mat4.ortho([], -1, 2, -1, 0.5, 0, 50)],
])('depthToPoints undoes %s and a view', (_, projection) => {
  const view = mat4.lookAt([], [1, 2, 3], [0, 0, -1], [0, 1, 0]);
  const depth = Float32Array.from({ length: 24 }, (_, i) => i / 2);
  const points = depthToPoints({ width: 4, height: 3, depth }, projection, { view });
  expect([...points.subarray(0, 3)]).toEqual([Number.NaN, Number.NaN, Number.NaN]);
  for (let i = 1; i < 24; i++) {
    const inView = vec3.transformMat4([], points.subarray(i * 3, i * 3 + 3), view);
    const [x, y] = vec3.transformMat4([], inView, projection);
    expectNear([(x + 1) * 2 - 0.5, (1 - y) * 1.5 - 0.5, -inView[2]], [i % 4, Math.floor(i / 4) % 3, i / 2], 1e-4);
  }
});
