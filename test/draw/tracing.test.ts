import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { cube, quad, sphere } from '../support/glb.js';
import { capture, IDENTITY, placed, sceneOf } from '../support/gpu.js';
import { product, type Shot, type Thing } from './ray-cast.js';
import { ALL_OUTPUTS, faultsOf, lookAt, meshOf, stage, turned } from './shots.js';

const ball = meshOf(sphere(16));
const bowl = { ...ball, indices: ball.indices.slice(0, ball.indices.length / 2), doubleSided: true };
const box = meshOf({ ...cube, normals: undefined });
const card = meshOf(quad);
const aslant = turned(0.7, [1, 2, 0.5]);

const things: Thing[] = [
  { mesh: ball, matrix: product(placed([-0.9, 0.7, 0]), aslant, placed([0, 0, 0], [0.9, 0.4, 0.6])), semanticId: 7 },
  { mesh: ball, matrix: placed([0.9, 0.8, 0.2], [-0.5, 0.6, 0.5]), tint: [1, 0.5, 0.25, 1], semanticId: 2 ** 32 - 1 },
  { mesh: bowl, matrix: product(placed([0.8, -0.6, 0], [0.7, 0.7, -0.7]), turned(-0.9, [1, 0, 0])) },
  { mesh: box, matrix: product(placed([-0.7, -0.7, 0.3], 0.45), aslant), tint: [0.2, 0.9, 0.4, 1] },
  { mesh: box, bake: product(placed([0, 0, 0.5], [0.3, -0.2, 0.3]), aslant), tint: [0, 0, 1, 1] },
  { mesh: card, matrix: product(placed([0.1, 0, -0.6], 1.7), turned(0.3, [0, 1, 0])), texture: 'ramp' },
  // It faces away, and so hides nothing.
  { mesh: card, matrix: product(placed([0, 0, 1.2]), turned(3, [0, 1, 0])) },
];

const view = lookAt([0.3, 0.4, 3.5]);
const perspective = (near = 0.1, far = 50) => mat4.perspective([], 0.9, 4 / 3, near, far);
const orthographic = (near: number, far: number) => mat4.ortho([], -2.1, 1.9, -1.4, 1.6, near, far);
const PROJECTIONS = {
  perspective: perspective(),
  'near and far planes that cut': perspective(3.1, 4.1),
  infinite: perspective(0.01, Infinity),
  'reversed depth': product(placed([0, 0, 0], [1, 1, -1]), perspective(3.1, 4.1)),
  'off-centre': mat4.frustum([], -0.02, 0.07, -0.05, 0.02, 0.1, 50),
  mirrored: product(placed([0, 0, 0], [-1, 1, 1]), perspective()),
  'upside down': product(placed([0, 0, 0], [1, -1, 1]), perspective()),
  rolled: product(turned(Math.PI / 2, [0, 0, 1]), perspective()),
  scaled: perspective().map((value) => value * 3),
  'with the eye off the origin': product(perspective(), placed([0.2, -0.1, -0.5])),
  'with a slanted near plane': Object.assign(perspective(3, 50), { 2: 0.5 }),
  orthographic: orthographic(0.1, 50),
  'orthographic planes that cut': orthographic(3.1, 4.1),
  'orthographic from behind the eye': orthographic(-1000, 1000),
  'orthographic, mirrored': product(placed([0, 0, 0], [-1, 1, 1]), orthographic(0.1, 50)),
  oblique: Object.assign(orthographic(0.1, 50), { 8: 0.1, 12: 0.4 }),
};

const farOff = placed([30_000, 0, -20_000]);
const scaledBy = (scale: number): Shot => ({
  name: `a world ${scale} times the size`,
  things: things.map((thing) => ({ ...thing, matrix: product(placed([0, 0, 0], scale), thing.matrix ?? IDENTITY) })),
  projection: perspective(0.1 * scale, 50 * scale),
  view: lookAt([0.3 * scale, 0.4 * scale, 3.5 * scale]),
});
const shots: Shot[] = [
  ...Object.entries(PROJECTIONS).map(([name, projection]) => ({ name, things, projection, view })),
  { name: 'a mirrored view', things, projection: perspective(), view: product(view, placed([0, 0, 0], [-1, 1, 1])) },
  { name: 'from among the things', things, projection: perspective(), view: lookAt([0.7, -0.5, 0.1], [-1, 0, 0]) },
  {
    name: 'far from the origin',
    things: things.map((thing) => ({ ...thing, matrix: product(farOff, thing.matrix ?? IDENTITY) })),
    projection: perspective(),
    view: product(view, mat4.invert([], farOff)),
  },
  scaledBy(1e-4),
  scaledBy(1e4),
];

test('traced and rasterised meshes show what a ray cast does, in all outputs and under any camera', async () => {
  const options = { tileSize: [32, 24], outputs: ALL_OUTPUTS };
  const renderer = await stage(shots, { ...options, traceAbove: 0 });
  const traced = await capture(renderer);
  expect(renderer.stats().traced + renderer.stats().culled).toBe(shots.length * things.length);
  expect(new Set(sceneOf(traced, 'instanceId', 0))).toEqual(new Set([0, 1, 2, 3, 4, 5, 6]));
  expect.soft(faultsOf(traced, shots, { margin: 1 / 128, depth: 1e-4 })).toEqual([]);

  const rasterizer = renderer.addSensor({ ...options, traceAbove: Infinity });
  for (const [scene, shot] of shots.entries()) rasterizer.updateCamera(scene, shot.projection, shot.view);
  expect.soft(faultsOf(await capture(rasterizer), shots)).toEqual([]);

  // A partial draw moves one scene's things and keeps the pictures of the others, whatever became of their scenes.
  const moved = shots.with(1, { ...shots[1], projection: perspective(), view: lookAt([2, 1, 3]) });
  for (const scene of [0, 1, 2]) renderer.updateCamera(scene, moved[1].projection, moved[1].view);
  renderer.draw({ scenes: [1] });
  expect(faultsOf(await renderer.read(), moved.slice(0, 3), { margin: 1 / 128 })).toEqual([]);
});

test('with four samples, each is traced where WebGPU puts it', async () => {
  const some = [shots[0], shots[1], shots[12]];
  const renderer = await stage(some, { tileSize: [32, 24], outputs: ['color', 'depth'], samples: 4, traceAbove: 0 });
  expect(faultsOf(await capture(renderer), some, { margin: 1 / 128, samples: 4 })).toEqual([]);
});

test('what is dense is traced, and shows exactly where rasterised and traced meshes leave it in sight', async () => {
  const dense = meshOf(sphere(96));
  const projection = mat4.perspective([], 0.9, 1, 0.1, 50);
  const behind = (z: number, x = 0, scale = 1) => ({ mesh: dense, matrix: placed([x, 0, z], scale) });
  const wall = (x: number, y: number, z: number) => ({ mesh: card, matrix: placed([x, y, z], 2) });
  const hiding: Shot[] = [
    { name: 'hidden', things: [behind(-6), wall(0, 0, -3)] },
    { name: 'half hidden', things: [behind(-6), wall(2.07, 0, -3)] },
    { name: 'seen through a slit', things: [behind(-6), wall(2.12, 0, -3), wall(-1.98, 0, -3)] },
    { name: 'seen past a corner', things: [behind(-6), wall(2.2, 0, -3), wall(0, -1.83, -3.1), wall(-2, 0, -3)] },
    { name: 'poking through', things: [behind(-4.4), wall(0, 0, -3.5)] },
    { name: 'behind a traced mesh', things: [behind(-9, 2.2), behind(-3.2, -0.3), behind(-9, -0.5)] },
    { name: 'before a traced mesh', things: [behind(-2, 0.1, 0.2), behind(-3.2)] },
  ].map((shot) => ({ ...shot, projection }));
  const renderer = await stage(hiding, { tileSize: [37, 37], outputs: ['instanceId'], traceAbove: 2 });
  expect(faultsOf(await capture(renderer), hiding)).toEqual([]);
  expect(renderer.stats().traced).toBe(10);

  // 9,216 triangles on a box of about 300 pixels, 30 pixels and 4 pixels.
  for (let scene = 0; scene < hiding.length; scene++) renderer.clear(scene);
  for (const z of [-5.5, -15, -40]) renderer.addMeshHierarchy(0, 'mesh 0', { bake: placed([0, 0, z]) });
  const tracedAbove = (traceAbove: number) => {
    const sensor = renderer.addSensor({ tileSize: [37, 37], outputs: ['instanceId'], traceAbove });
    sensor.updateCamera(0, projection, IDENTITY);
    sensor.draw();
    return renderer.stats().traced;
  };
  expect([0, 10, 60, 10_000, Infinity].map(tracedAbove)).toEqual([3, 3, 2, 0, 0]);
});

test('a matrix with a NaN or without an inverse spoils nothing else', async () => {
  const flattened = (scale: number[]) => product(placed([0, 0, 1], scale), aslant, placed([0, 0, 0], 0.5));
  const matrices = {
    NaN: IDENTITY.with(5, NaN),
    'NaN translation': IDENTITY.with(13, NaN),
    zeros: Array(16).fill(0),
    'a point': placed([0, 0, 1], 0),
    'a line': placed([0.013, 0.017, 1], [1, 0, 0]),
    'a flat axis': placed([0, 0, 1], [0.5, 0.5, 0]),
    'flattened askew': flattened([1, 1, 0]),
    'nearly flat': flattened([1, 1, 1e-6]),
  };
  const spoilt = Object.entries(matrices).map(([name, matrix]) => ({
    name,
    things: [...things.slice(0, 6), { mesh: ball, matrix }],
    projection: perspective(),
    view,
  }));
  const renderer = await stage(spoilt, { tileSize: [32, 24], outputs: ['instanceId'], traceAbove: 0 });
  expect(faultsOf(await capture(renderer), spoilt)).toEqual([]);
});
