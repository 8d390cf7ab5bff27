import { execFileSync } from 'node:child_process';
import { mat4, quat, vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { loadRobot } from '../../src/robots/index.js';
import { eulerOf } from '../../src/robots/kinematics.js';
import { describePython } from '../python/interpreter.js';
import { expectError, expectNear, testRenderer } from '../support/gpu.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { bytesOf, joint, link, urdf, visual } from './support.js';

const QUARTER = Math.PI / 2;

/** A link's matrix in the robot's space, from the scene's own nodes. */
function inScene(renderer, placed, name: string, flat = false) {
  const node = placed.node(name);
  const own = Array.from<number>(renderer.transformations(0).subarray(16 * node, 16 * node + 16));
  const { parent } = placed.robot.link(name);
  return flat || parent === undefined ? own : mat4.multiply([], inScene(renderer, placed, parent), own);
}

// The joint's frame is at (0, 0, 5), turned a quarter about Z. The tip is 1 along the moving link's X.
test.each([
  ['fixed', '<axis xyz="0 0 0"/>', {}, [0, 1, 5]],
  ['revolute', '<axis xyz="0 0 2"/>', { j: QUARTER }, [-1, 0, 5]],
  ['continuous', '<axis xyz="0 -1 0"/>', { j: QUARTER }, [0, 0, 6]],
  ['prismatic', '', { j: 2 }, [0, 3, 5]],
  ['prismatic', '<axis xyz="0 3 4"/>', { j: 5 }, [-3, 1, 9]],
  ['planar', '<axis xyz="0 0 1"/>', { 'j/x': 2, 'j/y': 3, 'j/yaw': QUARTER }, [-4, 2, 5]],
  ['planar', '', { 'j/x': 2, 'j/y': 3, 'j/yaw': 1 }, [-2, 1, 8]],
  ['spherical', '', { 'j/roll': 1, 'j/pitch': Math.PI / 6, 'j/yaw': QUARTER }, [-Math.sqrt(0.75), 0, 4.5]],
  ['floating', '', { 'j/x': 1, 'j/y': 2, 'j/z': 3, 'j/roll': 1, 'j/pitch': 0, 'j/yaw': QUARTER }, [-3, 1, 8]],
])('a %s joint with %s', async (type, axis, values, tip) => {
  const renderer = await testRenderer();
  const origin = `<origin xyz="0 0 5" rpy="0 0 ${QUARTER}"/>`;
  // Children come before their parents here, as they may.
  const text = urdf(
    joint('end', 'fixed', 'b', 'tip', '<origin xyz="1 0 0"/>'),
    joint('j', type, 'a', 'b', origin + axis),
    ...['tip', 'b', 'a'].map((name) => link(name)),
  );
  const robot = await loadRobot(renderer, bytesOf(text));
  expect(robot.links).toEqual(['tip', 'b', 'a']);
  expect(robot.joints).toEqual(Object.keys(values).map((name) => ({ name, type, lower: -Infinity, upper: Infinity })));
  expectNear(robot.linkTransformation('tip', Object.values(values)).subarray(12, 15), tip, 1e-9);
  for (const flat of [false, true]) {
    const placed = robot.add(0, { flat });
    placed.setJoints(Object.values(values));
    expectNear(inScene(renderer, placed, 'tip', flat).slice(12, 15), tip, 1e-6);
  }
});

test('mimics follow through chains, from joints that come later, and take no value', async () => {
  const slide = (name, rest) => link(name) + joint(name, 'prismatic', 'base', name, rest);
  const text = urdf(
    link('base'),
    slide('third', '<mimic joint="second" multiplier="-3" offset="1"/>'),
    slide('second', '<mimic joint="first" multiplier="2" offset="0.5"/>'),
    slide('first', '<limit lower="-1" upper="2"/>'),
    slide('free', '<limit lower="-inf" upper="1.79769e+308"/>'),
  );
  const robot = await loadRobot(await testRenderer(), bytesOf(text));
  expect(robot.joints.map(({ name, lower, upper }) => [name, lower, upper])).toEqual([
    ['first', -1, 2],
    ['free', -Infinity, Infinity],
  ]);
  expect(['first', 'second', 'third'].map((name) => robot.linkTransformation(name, [4, 0])[12])).toEqual([
    4, 8.5, -24.5,
  ]);
  expect(robot.linkTransformation('third')[12]).toBe(-0.5);
});

test.each([
  [0.1, 0.5, -0.3, 0.8],
  [0, 1, 0, 1],
  [1, -1, 1, 1],
  [0, 0, 2, -1],
])('eulerOf(%d, %d, %d, %d) turns alike', async (...xyzw) => {
  const robot = await loadRobot(
    await testRenderer(),
    bytesOf(urdf(link('a'), link('b'), joint('j', 'spherical', 'a', 'b'))),
  );
  expectNear(robot.linkTransformation('b', eulerOf(xyzw)), mat4.fromQuat([], quat.normalize([], xyzw)), 1e-9);
});

test('bounds follow the joints, and wrong values change nothing', async () => {
  const renderer = await testRenderer();
  const text = urdf(
    link('a'),
    link('b', visual('<box size="2 4 6"/>')),
    joint('j', 'revolute', 'a', 'b', '<origin xyz="9 0 0"/>'),
  );
  const robot = await loadRobot(renderer, bytesOf(text));
  const { min, max } = robot.bounds([QUARTER]);
  expectNear([...min, ...max], [8, -3, -2, 10, 3, 2], 1e-6);

  const placed = robot.add(0);
  const before = renderer.transformations(0).slice();
  expectError(() => placed.setJoints([1, 2]), 'invalid-argument', /1 numbers, one for each joint/);
  expectError(() => placed.setJoints([Number.NaN]), 'invalid-argument', /values\[0\], for joint "j"/);
  expectError(() => placed.node('c'), 'unknown-name', /no link "c". It has a, b/);
  expectError(() => robot.add(0, { tint: [1] }), 'invalid-argument', /tint/);
  expect(renderer.sceneStats(0).nodeCount).toBe(3);
  expect(renderer.transformations(0).slice(0, before.length)).toEqual(before);
  renderer.clear(0);
  expectError(() => placed.setJoints([0]), 'destroyed', /has left scene 0/);
});

const ORACLE = `
import json, sys, yourdfpy
answers = []
for path, values in json.load(sys.stdin):
    robot = yourdfpy.URDF.load(path, load_meshes=False)
    robot.update_cfg(values)
    answers.append({name: robot.get_transform(name).T.ravel().tolist() for name in robot.link_map})
print(json.dumps(answers))`;

describeShared('real robots', () => {
  describePython(['yourdfpy'], 'beside yourdfpy', (python) => {
    test('every link of the G1, the Panda, the fridge and our arm lies where it does there', async () => {
      const shared = ['g1/g1_29dof_rev_1_0', 'panda_description/urdf/panda', 'habitat/fridge/fridge'];
      const paths = [...shared.map((name) => sharedPath('robots', `${name}.urdf`)), 'assets/robots/arm.urdf'];
      const renderer = await testRenderer();
      // Where links lie does not depend on their meshes.
      const resolve = () => bytesOf('v 0 0 0\np 1');
      const robots = await Promise.all(paths.map((path) => loadRobot(renderer, path, { resolve })));
      expect(robots.map(({ joints }) => joints.length)).toEqual([29, 8, 2, 6]);
      const poses = robots.map(({ joints }) =>
        Object.fromEntries(joints.map(({ name }, i) => [name, Math.sin(1 + 3 * i)])),
      );
      const input = JSON.stringify(paths.map((path, i) => [path, poses[i]]));
      const expected = JSON.parse(execFileSync(python, ['-c', ORACLE], { input, encoding: 'utf8' }));
      for (const [i, robot] of robots.entries()) {
        const placed = robot.add(0);
        placed.setJoints(Object.values(poses[i]));
        expect(robot.links).toEqual(Object.keys(expected[i]));
        for (const name of robot.links) expectNear(inScene(renderer, placed, name), expected[i][name], 1e-5);
      }
      expect(vec3.length(expected[1].panda_rightfinger.slice(12))).toBeGreaterThan(0.3);
    });
  });
});
