import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { loadRobot } from '../../src/robots/index.js';
import { cube, glb, png, quad } from '../support/glb.js';
import { capture, expectError, expectNear, pixel, testRenderer } from '../support/gpu.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { bytesOf, expectRejection, joint, link, lookDown, mesh, paint, squareObj, urdf, visual } from './support.js';

const OPTIONS = { tileSize: [32, 32], outputs: ['color', 'instanceId', 'semanticId', 'depth'] } as const;
const at = (x: number, y: number) => `<origin xyz="${x} ${y} 0"/>`;
const BOX = '<box size="1 1 1"/>';

test("all of a link's visuals have its id, each in its own colour", async () => {
  const warnings = [];
  const renderer = await testRenderer({ ...OPTIONS, onWarning: ({ code }) => warnings.push(code) });
  const files = {
    'bare.obj': bytesOf(squareObj()),
    'red.glb': glb('red', [{ ...quad, color: [1, 0, 0, 1] }]),
    'halves.png': png(4, 1, [0, 0, 255, 255, 0, 0, 255, 255, 255, 255, 0, 255, 255, 255, 0, 255]),
  };
  const text = urdf(
    link(
      'a',
      visual(BOX, `${at(-3, 3)}<material name="later"/>`),
      visual(BOX, at(-1, 3) + paint('0.2 0.4 0.6 1', 'top')),
      mesh('bare.obj', `${at(0, 2.5)}<material name="top"/>`),
      mesh('red.glb', `${at(3, 3)}<material name="top"/>`),
      visual(BOX, `${at(-3, 0)}<material name="nowhere"/>`),
      visual('<box size="2 2 1"/>', '<material name="picture"><texture filename="halves.png"/></material>'),
    ),
    link('empty'),
    link('b', visual(BOX, paint('1 0 1 1', 'later')), visual(BOX, at(2, 0) + paint('1 1 1 0'))),
    joint('j', 'fixed', 'a', 'empty'),
    joint('k', 'fixed', 'empty', 'b', at(0, -3)),
    paint('0 1 0 1', 'top'),
  );
  const robot = await loadRobot(renderer, bytesOf(text), { resolve: (uri) => files[uri] });
  const placed = robot.add(0, { semanticId: 7 });
  const see = await lookDown(renderer);
  const expected = [
    [-3, 3, [255, 0, 255]],
    [-1, 3, [51, 102, 153]],
    [0.5, 3, [0, 255, 0]],
    [3, 3, [255, 0, 0]],
    [-3, 0, [255, 255, 255]],
    [-0.5, 0, [0, 0, 255]],
    [0.5, 0, [255, 255, 0]],
  ];
  for (const [x, y, rgb] of expected) {
    expectNear(see(x, y), [...rgb, 255], 1);
    expect([...see(x, y, 'instanceId'), ...see(x, y, 'semanticId')]).toEqual([placed.node('a') + 1, 7]);
  }
  expect([see(0, -3, 'instanceId'), see(2, -3, 'instanceId')]).toEqual([[placed.node('b') + 1], [0]]);
  expect(warnings).toEqual(['unknown-material']);
});

test.each([
  ['<box size="1 2 3"/>', [-0.5, -1, -1.5, 0.5, 1, 1.5]],
  ['<sphere radius="2"/>', [-2, -2, -2, 2, 2, 2]],
  ['<cylinder radius="1" length="4"/>', [-1, -1, -2, 1, 1, 2]],
  ['<capsule radius="1" length="4"/>', [-1, -1, -3, 1, 1, 3]],
  ['<mesh filename="square.obj" scale="2 -3 1"/>', [0, -3, 0, 2, 0, 0]],
  ['<mesh filename="square.obj" scale="0.5"/>', [0, 0, 0, 0.5, 0.5, 0]],
])('%s has its size, as collision geometry too', async (geometry, bounds) => {
  const text = urdf(link('a', visual(BOX), `<collision><geometry>${geometry}</geometry></collision>`));
  const options = { geometry: 'collision', resolve: () => bytesOf(squareObj()) } as const;
  const { min, max } = (await loadRobot(await testRenderer(), bytesOf(text), options)).bounds();
  expectNear([...min, ...max], bounds, 1e-6);
});

test('a mirrored mesh shows its outside', async () => {
  const renderer = await testRenderer(OPTIONS);
  const text = urdf(link('a', visual('<mesh filename="cube.glb" scale="-1 1 2"/>')));
  (await loadRobot(renderer, bytesOf(text), { resolve: () => glb('cube', [cube]) })).add(0);
  expectNear((await lookDown(renderer))(0, 0, 'depth'), [8], 1e-4);
});

test('robots that share meshes load side by side, and unload one by one', async () => {
  const renderer = await testRenderer(OPTIONS);
  const load = (rgba: string, prefix?: string) =>
    loadRobot(renderer, bytesOf(urdf(link('a', mesh('square.obj', paint(rgba))))), {
      prefix,
      resolve: () => bytesOf(squareObj()),
    });
  const [red, again, green] = await Promise.all([load('1 0 0 1'), load('1 0 0 1'), load('0 1 0 1', 'green/')]);
  await expectRejection(load('0 0 1 1', 'green/'), 'name-in-use', /green\/a/);
  const placed = [red, again, green].map((robot) => robot.add(0));
  for (const [i, { root }] of placed.entries())
    renderer.setTransformation(0, root, mat4.fromTranslation([], [i, 0, 0]));
  expectError(() => red.unload(), 'file-in-use');
  placed[0].remove();
  red.unload();
  expectError(() => red.add(0), 'destroyed');
  expect([red, again, green].map((robot) => renderer.hasMeshHierarchy(robot.link('a').template))).toEqual([
    false,
    true,
    true,
  ]);
  const see = await lookDown(renderer);
  expect([0.5, 1.5, 2.5].flatMap((x) => see(x, 0.5).slice(0, 2))).toEqual([0, 0, 255, 0, 0, 255]);
});

test("a glTF's named nodes are links, which move their children and are told apart", async () => {
  const renderer = await testRenderer(OPTIONS);
  const small = (node) => ({ ...quad, node: { scale: [0.5, 0.5, 0.5], ...node } });
  const parts = [
    small({ name: 'door', translation: [2, 0, 0], children: [2] }),
    small({ translation: [0, 4, 0], children: [3] }),
    small({ name: 'door', translation: [-8, 0, 0], scale: [2, 2, 2] }),
    small({ translation: [-3, -3, 0] }),
  ];
  const file = glb('cabinet', parts, (json) => {
    json.nodes[0].children = [1];
    json.scenes[0].nodes.push(4);
  });
  const robot = await loadRobot(renderer, file);
  expect(robot.links).toEqual(['cabinet', 'door', 'door_2', 'root']);
  expect(robot.joints).toEqual([]);
  const placed = robot.add(0);
  const linksAt = async (...points) => {
    const see = await lookDown(renderer);
    return points.map(([x, y]) => robot.links.find((name) => placed.node(name) + 1 === see(x, y, 'instanceId')[0]));
  };
  expect(await linksAt([2, 0], [2, 2], [0, 2], [-3, -3])).toEqual(['door', 'door', 'door_2', 'root']);
  renderer.transformations(0)[16 * placed.node('door') + 13] = -2;
  expect(await linksAt([2, -2], [2, 2], [0, 0], [0, 2])).toEqual(['door', undefined, 'door_2', undefined]);

  const cycle = glb('cabinet', [
    { ...quad, node: { children: [2] } },
    { ...quad, node: { children: [1] } },
  ]);
  await expectRejection(loadRobot(renderer, cycle), 'invalid-file', /cycle: nodes\[1\]/);
  await expectRejection(loadRobot(renderer, file.subarray(0, -9)), 'invalid-file', /truncated|short/);
});

test.each(['assets/models/arm.glb', 'assets/models/car.glb'])(
  '%s looks the same as a robot as it does whole',
  async (path) => {
    const renderer = await testRenderer({ tileSize: [32, 32], sceneCount: 2, outputs: ['depth'] });
    await renderer.addFile(path, { whole: true });
    renderer.addMeshHierarchy(0, path);
    (await loadRobot(renderer, path)).add(1);
    const view = mat4.lookAt([], [2, 1, 1], [0, renderer.meshHierarchyBounds(path).max[1] / 2, 0], [0, 1, 0]);
    for (const scene of [0, 1]) renderer.updateCamera(scene, mat4.perspective([], 0.4, 1, 0.1, 9), view);
    const { depth } = await capture(renderer);
    expect(depth.filter(Boolean).length).toBeGreaterThan(60);
    expectNear(depth.subarray(1024), depth.subarray(0, 1024), 1e-4);
  },
);

test("our arm's wrist camera sees both fingers, wherever the arm goes", async () => {
  const renderer = await testRenderer(OPTIONS);
  const arm = (await loadRobot(renderer, 'assets/robots/arm.urdf')).add(0);
  renderer.updateCamera(0, mat4.perspective([], 1.2, 1, 0.005, 9), mat4.create(), { node: arm.node('wrist_camera') });
  arm.setJoints([1, 0.3, 1.3, 1.2, 2, 0.02]);
  const frame = await capture(renderer);
  const ids = [7, 16, 24].flatMap((x) => pixel(frame, 'instanceId', x, 24));
  expect(ids).toEqual([arm.node('left_finger') + 1, 0, arm.node('right_finger') + 1]);
});

describeShared('the Panda', () => {
  test('has its COLLADA meshes where its collision meshes are, from a package that is not named as its folder', async () => {
    const renderer = await testRenderer();
    const path = sharedPath('robots/panda_description/urdf/panda.urdf');
    const [seen, felt] = await Promise.all(
      (['visual', 'collision'] as const).map((geometry) => loadRobot(renderer, path, { geometry })),
    );
    for (const name of seen.links.filter((each) => each !== 'panda_link8')) {
      const [a, b] = [seen, felt].map((robot) =>
        Object.values(renderer.meshHierarchyBounds(robot.link(name).template)).flat(),
      );
      expectNear(a, b, 0.012);
    }
  });
});
