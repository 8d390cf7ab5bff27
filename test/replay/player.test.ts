import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Player } from '../../src/replay/index.js';
import { boxFile, create, move, painted } from './recordings.js';
import { expectSameFrame, studio } from './studio.js';

const files = { 'box.glb': await boxFile(), 'small.glb': await boxFile({ max: [1, 1, 3], color: [0, 1, 0, 1] }) };
const box = { creations: [create(0, 'box.glb')] };
const step = (x) => ({ stateUpdates: [move(0, [x, 0, 0])] });

describe('seek', () => {
  // Boxes overlap with their faces in one plane, so the order of nodes shows in the picture.
  const key = fc.nat(5);
  const filepath = fc.constantFrom('box.glb', 'small.glb', painted('box.glb', 0xff0000ff), 'absent.glb');
  const few = (item) => fc.array(item, { maxLength: 3 });
  const anyKeyframe = fc.record({
    creations: few(fc.tuple(key, filepath).map(([at, path]) => create(at, path))),
    deletions: few(key),
    stateUpdates: few(fc.tuple(key, fc.nat(6)).map(([at, x]) => move(at, [x / 2, 0, 0], undefined, { semanticId: x }))),
    lightsChanged: fc.boolean(),
    lights: few(fc.nat(3).map((x) => ({ vector: [x, 0, -1, 0], color: [0.3, 0.3, 0.3] }))),
  });

  test('in any order gives the frames of a stream, instance ids included', async () => {
    const { player, shoot } = await studio({ files, shading: 'lambert', player: { missingAssets: 'skip' } });
    const recordings = fc.array(anyKeyframe, { minLength: 8, maxLength: 8 });
    for (const [keyframes, order] of fc.sample(
      fc.tuple(recordings, fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6, 7], { minLength: 6 })),
      { seed: 1, numRuns: 6 },
    )) {
      // Each round starts by deleting all, so that the rounds before it are its history.
      keyframes.unshift({ deletions: [0, 1, 2, 3, 4, 5], lightsChanged: true });
      const first = player.keyframeCount;
      const streamed = [];
      for (const keyframe of keyframes) {
        await player.apply(keyframe);
        streamed.push((await shoot()).frame);
      }
      player.append(keyframes);
      for (const index of order) {
        await player.seek(first + index + 1);
        expectSameFrame((await shoot()).frame, streamed[index + 1]);
      }
    }
  });

  test("counts from -1, and leaves the caller's nodes alone", async () => {
    const { renderer, player } = await studio({ files });
    const own = renderer.addEmptyNode(0);
    expect([player.keyframeCount, player.keyframeIndex]).toEqual([0, -1]);
    player.append([box]);
    player.append([step(1)]);
    await player.seek(1);
    expect([player.keyframeCount, player.keyframeIndex, player.node(0)]).toEqual([2, 1, own + 1]);
    await player.seek(-1);
    expect([player.keyframeIndex, player.node(0), renderer.sceneStats(0).nodeCount]).toEqual([-1, undefined, 1]);
  });

  test.each([2, -2, 0.5, Number.NaN])('refuses keyframe %d of two', async (index) => {
    const { player } = await studio();
    player.append([{}, {}]);
    await expect(player.seek(index)).rejects.toMatchObject({ code: 'invalid-argument' });
  });

  test('stops before a malformed keyframe, with none of it applied', async () => {
    const { player, expectExtent } = await studio({ files });
    player.append([box, step(1), { deletions: [0], stateUpdates: [move(0, [Number.NaN, 0, 0])] }, step(3)]);
    await expect(player.seek(3)).rejects.toThrow('keyframes[2].stateUpdates[0].state.absTransform.translation');
    expect(player.keyframeIndex).toBe(1);
    await expectExtent([1, 0, 0], [2, 2, 3]);
    await player.seek(0);
    await expectExtent([0, 0, 0], [1, 2, 3]);
  });
});

describe('apply', () => {
  test('keeps no history, and goes on after a malformed keyframe', async () => {
    const { player, expectExtent } = await studio({ files });
    await player.apply(box);
    await expect(player.apply({ deletions: [0, 'x'] })).rejects.toThrow('keyframes[1].deletions[1]');
    await expect(player.apply({ keyframe: step(5) })).rejects.toThrow('parseReplay');
    await player.apply(step(2));
    await expectExtent([2, 0, 0], [3, 2, 3]);
    expect(player.keyframeCount).toBe(0);
  });

  test('takes a keyframe as it is at the call', async () => {
    const { player, expectExtent } = await studio({ files });
    const keyframe = { ...box, ...step(1) };
    const applied = player.apply(keyframe);
    keyframe.stateUpdates[0].state.absTransform.translation[0] = 5;
    await applied;
    await expectExtent([1, 0, 0], [2, 2, 3]);
  });

  test('uses the same few nodes for an endless stream of new keys', async () => {
    const { player } = await studio({ files });
    for (let key = 0; key < 2000; key++)
      await player.apply({ creations: [create(key, 'box.glb')], deletions: [key - 1] });
    expect(player.node(1999)).toBeLessThan(2);
  });
});

test('overlapping calls settle in order, though the first waits for a file and another fails', async () => {
  const { player, expectExtent } = await studio({ player: { resolve: (path) => sleep(50, files[path]) } });
  player.append([box, step(1), step(2)]);
  const settled = [];
  const calls = [player.seek(2), player.apply({ deletions: 0 }), player.seek(0), player.apply(step(4))];
  await Promise.allSettled(calls.map((call, index) => call.finally(() => settled.push(index))));
  expect(settled).toEqual([0, 1, 2, 3]);
  await expectExtent([4, 0, 0], [5, 2, 3]);
});

test('close empties the scene, and rejects what is pending or follows', async () => {
  const { renderer, player } = await studio({ player: { resolve: (path) => sleep(20, files[path]) } });
  await player.apply(box);
  const pending = player.apply({ creations: [create(1, 'small.glb')] });
  await sleep(1);
  player.close();
  await expect(pending).rejects.toMatchObject({ code: 'destroyed' });
  await expect(player.apply(box)).rejects.toMatchObject({ code: 'destroyed' });
  expect(renderer.sceneStats(0).nodeCount).toBe(0);
});

test('close stops the reading of further files', async () => {
  let reads = 0;
  const { player } = await studio({ player: { resolve: () => ++reads && sleep(20, files['box.glb']) } });
  const pending = player.apply({ creations: Array.from({ length: 50 }, (_, key) => create(key, `${key}.glb`)) });
  await sleep(1);
  player.close();
  await expect(pending).rejects.toMatchObject({ code: 'destroyed' });
  expect(reads).toBeLessThan(10);
});

test('a wrong call throws at once', async () => {
  const { renderer, player } = await studio();
  expect(() => new Player(renderer, 1)).toThrow(/scene/);
  expect(() => new Player(renderer, 0, { missingAssets: 'ignore' })).toThrow("'skip'");
  expect(() => player.append({ keyframes: [] })).toThrow('array');
});
