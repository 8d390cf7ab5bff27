import { expect, test } from 'vitest';
import { create, HALF, load, move, puppetFile } from './recordings.js';
import { studio } from './studio.js';

const files = { 'puppet.glb': await puppetFile(), 'shifted.glb': await puppetFile([0, 0, 2]) };
const TURN = [HALF, 0, 0, HALF];
const bone = (t, r = [1, 0, 0, 0]) => ({ t, r });
const rigged = (boneNames, filepath = 'puppet.glb') => ({
  rigCreations: [{ id: 3, boneNames }],
  creations: [create(0, filepath, { rigId: 3 })],
});
const posed = (...pose) => ({ rigUpdates: [{ id: 3, pose }] });
const REST = [
  [0.75, 0, -0.25],
  [1.25, 3, 0.25],
];
// The hip's box stands on the instance's origin, the tail's hangs below, and the arm's points along -X from y = 1.
const WAVING = posed(bone([5, 4, 5]), bone([5, 6, 5], TURN), bone([5, 5, 5]));

test('bones are matched by name, and taken relative to the first in depth-first order', async () => {
  const { player, expectExtent } = await studio({ files });
  await player.apply({ ...rigged(['tail', 'arm', 'hip']), ...WAVING });
  await expectExtent([-1, -1, -0.25], [0.25, 1.25, 0.25]);
});

test('an instance that follows its root bone puts every bone where it was recorded', async () => {
  const { player, shoot, expectExtent } = await studio({ files });
  // The body lies along -X from (2, 1), and the arm stands up on its end.
  const pose = posed(bone([2, 1, 0], TURN), bone([1, 1, 0]), bone([3, 1, 0], TURN));
  await player.apply({ ...rigged(['hip', 'arm', 'tail']), ...pose, stateUpdates: [move(0, [2, 1, 0], TURN)] });
  await expectExtent([0.75, 0.75, -0.25], [3, 2, 0.25]);
  const { at } = await shoot();
  expect([at(1, 1.8).instanceId, at(2, 1.8).instanceId]).toEqual([1, 0]);
});

test('a joint without a bone leaves its vertices where the mesh has them', async () => {
  const { player, expectExtent } = await studio({ files });
  await player.apply({
    ...rigged(['hip', 'wing', 'tail']),
    ...posed(bone([5, 5, 5]), bone([0, 0, 0]), bone([5, 4, 5])),
  });
  await expectExtent([-0.25, -1, -0.25], [0.25, 3, 0.25]);
});

test("the result lies under the frame and the mesh node's transform", async () => {
  const { player, expectExtent } = await studio({ files });
  const loads = [load('shifted.glb', { frame: { up: [0, 0, 1], front: [0, 1, 0] } })];
  await player.apply({ loads, ...rigged(['tail', 'arm', 'hip'], 'shifted.glb'), ...WAVING });
  await expectExtent([-1, 1.75, -1.25], [0.25, 2.25, 1]);
});

test('before its first pose a rig is at rest, after a seek back too', async () => {
  const { player, expectExtent } = await studio({ files });
  player.append([rigged(['tail', 'arm', 'hip']), WAVING, {}]);
  await player.seek(2);
  await expectExtent([-1, -1, -0.25], [0.25, 1.25, 0.25]);
  await player.seek(0);
  await expectExtent(...REST);
});

test('a rig that fits no joint is a warning', async () => {
  const { player, warnings, expectExtent } = await studio({ files });
  await player.apply({ ...rigged(['a', 'b', 'c']), ...WAVING });
  await expectExtent(...REST);
  expect(warnings.map(({ code }) => code)).toEqual(['unmatched-rig']);
});

test("a rig's id can pass to a new instance in the keyframe that deletes the old one", async () => {
  const { player, expectExtent } = await studio({ files });
  await player.apply(rigged(['hip']));
  await player.apply({
    ...rigged(['tail', 'arm', 'hip']),
    creations: [create(1, 'puppet.glb', { rigId: 3 })],
    deletions: [0],
  });
  await player.apply(WAVING);
  await expectExtent([-1, -1, -0.25], [0.25, 1.25, 0.25]);
});
