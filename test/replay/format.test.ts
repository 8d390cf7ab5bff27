import { describe, expect, test } from 'vitest';
import { colorCodedWall, HM3D_TABLE, labelledPly } from '../habitat/datasets.js';
import { expectNear } from '../support/gpu.js';
import { boxFile, camera, create, HALF, load, move, painted } from './recordings.js';
import { studio } from './studio.js';

const files = {
  'box.glb': await boxFile(),
  'raised.glb': await boxFile({ translation: [0, 0, 1] }),
  'red.glb': await boxFile({ color: [1, 0, 0, 1] }),
};
const Z_UP = { up: [0, 0, 1], front: [0, 1, 0], origin: [5, 5, 5] };
const box = { creations: [create(0, 'box.glb')] };

describe('placing an instance', () => {
  test.each([
    ['at the origin until it is moved', box, [0, 0, 0], [1, 2, 3]],
    // A quarter turn about Z takes (x, y) to (-y, x).
    [
      'by a quaternion with w first',
      { ...box, stateUpdates: [move(0, [1, 0, 0], [HALF, 0, 0, HALF])] },
      [-1, 0, 0],
      [1, 1, 3],
    ],
    [
      'by a quaternion of any length',
      { ...box, stateUpdates: [move(0, [0, 0, 0], [3, 0, 0, 3])] },
      [-2, 0, 0],
      [0, 1, 3],
    ],
    [
      'in its frame, without origin or units',
      { ...box, loads: [load('box.glb', { frame: Z_UP, virtualUnitToMeters: 2 })] },
      [0, 0, -2],
      [1, 3, 0],
    ],
    [
      'in a frame that faces +X',
      { ...box, loads: [load('box.glb', { frame: { up: [0, 1, 0], front: [1, 0, 0] } })] },
      [0, 0, -1],
      [3, 2, 0],
    ],
    [
      'mirrored, with its outside showing',
      { creations: [create(0, 'box.glb', { scale: [-2, 1, 1] })] },
      [-2, 0, 0],
      [0, 2, 3],
    ],
    [
      // Own nodes: z from 1 to 4. Frame: (1, 1..4, -2). Scale: (2, 0.5..2, -2). Then the turn and the move.
      'by translation, rotation, scale, frame and its own nodes, in that order',
      {
        loads: [load('raised.glb', { frame: Z_UP })],
        creations: [create(0, 'raised.glb', { scale: [2, 0.5, 1] })],
        stateUpdates: [move(0, [0, 1, 1], [HALF, 0, 0, HALF])],
      },
      [-2, 1, -1],
      [-0.5, 3, 1],
    ],
  ])('%s', async (_, keyframe, min, max) => {
    const { player, expectExtent } = await studio({ files });
    await player.apply(keyframe);
    await expectExtent(min, max);
    const bounds = player.overviewBounds();
    expectNear([...bounds.min, ...bounds.max], [...min, ...max], 1e-4);
  });

  test('takes a composite template before any file, in the frame of its load', async () => {
    const { renderer, player, asked, expectExtent } = await studio({ files });
    await renderer.addFile(await boxFile({ name: 'a/../box.glb', max: [2, 2, 1] }));
    await player.apply({ loads: [load('a/../box.glb', { frame: Z_UP })], creations: [create(0, 'a/../box.glb')] });
    await expectExtent([0, 0, -2], [2, 1, 0]);
    expect(asked).toEqual([]);
  });
});

describe('instances', () => {
  test('are deleted after creations and before updates, and unknown keys are skipped', async () => {
    const { renderer, player, expectExtent } = await studio({ files });
    await player.apply({ creations: [create(0, 'box.glb'), create(1, 'box.glb')] });
    await player.apply({
      creations: [create(2, 'box.glb', { rigId: 0 }), create(3, 'box.glb')],
      metadata: [{ instanceKey: 9, metadata: { semanticId: 1 } }],
      deletions: [0, 3, 9],
      stateUpdates: [move(0, [-5, 0, 0]), move(1, [1, 0, 0]), move(2, [2, 0, 0]), move(9, [0, 0, 0])],
      rigUpdates: [{ id: 0, pose: [] }],
    });
    await expectExtent([1, 0, 0], [3, 2, 3]);
    expect([0, 1, 2, 3].map((key) => player.node(key))).toEqual([undefined, 1, 2, undefined]);
    expect(renderer.sceneStats(0).nodeCount).toBe(2);
  });

  test('are replaced when their key is created again', async () => {
    const { renderer, player, expectExtent } = await studio({ files });
    await player.apply(box);
    await player.apply({ creations: [create(0, 'raised.glb')] });
    await expectExtent([0, 0, 1], [1, 2, 4]);
    expect(renderer.sceneStats(0).nodeCount).toBe(1);
  });

  test('alone cause a file to be read, and semantic-only ones not on request', async () => {
    const { player, asked, expectExtent } = await studio({ files, player: { semanticMeshes: false } });
    const creations = [create(0, 'box.glb'), create(1, 'raised.glb', { isRGBD: false, isSemantic: true })];
    await player.apply({ loads: ['box.glb', 'raised.glb', 'red.glb'].map((path) => load(path)), creations });
    await expectExtent([0, 0, 0], [1, 2, 3]);
    expect(asked).toEqual(['box.glb']);
  });

  test("have the simulation's object ids", async () => {
    const { player } = await studio({ files });
    const metadata = [5, -1].map((objectId, instanceKey) => ({ instanceKey, metadata: { objectId } }));
    await player.apply({ creations: [0, 1, 2].map((key) => create(key, 'box.glb')), metadata });
    await player.apply({ stateUpdates: [move(0, [0, 0, 1])] });
    expect(player.instanceKeys().map((key) => player.objectId(key))).toEqual([5, undefined, undefined]);
  });

  test('take semantic ids from the state or the metadata, and keep them', async () => {
    const { player, shoot } = await studio({ files });
    const after = async (keyframe) => {
      await player.apply(keyframe);
      return (await shoot()).at(0.5, 1).semanticId;
    };
    const metadata = (semanticId) => ({ metadata: [{ instanceKey: 0, metadata: { objectId: 5, semanticId } }] });
    expect(await after({ ...box, stateUpdates: [move(0, [0, 0, 0], undefined, { semanticId: 7 })] })).toBe(7);
    expect(await after(metadata(70_000))).toBe(70_000);
    expect(await after({ stateUpdates: [move(0, [0, 0, 1])] })).toBe(70_000);
    expect(await after(metadata(-1))).toBe(0);
  });
});

describe('a semantic-only mesh', () => {
  const labels = {
    'a.ply': Buffer.from(labelledPly(-1)),
    'a.semantic.glb': colorCodedWall(),
    'a.semantic.txt': Buffer.from(HM3D_TABLE),
  };
  const stageWith = (path, more) => ({
    loads: [load(path, more)],
    creations: [create(0, path, { isRGBD: false, isSemantic: true }), create(1, 'red.glb', { isSemantic: false })],
    metadata: [{ instanceKey: 1, metadata: { semanticId: 9 } }],
  });

  test.each([
    ['a.ply', {}, 12],
    ['a.semantic.glb', { frame: Z_UP }, 300],
  ])('%s stands in for its stage in semanticId, and shows in nothing else', async (path, more, semanticId) => {
    const { player, shoot } = await studio({ files: { ...files, ...labels } });
    await player.apply(stageWith(path, more));
    const { at } = await shoot();
    expect(at(0.5, 1)).toMatchObject({ semanticId, color: [255, 0, 0], instanceId: player.node(1) + 1 });
    expect(at(3, 3.5)).toMatchObject({ semanticId, color: [0, 0, 0], instanceId: 0, height: undefined });
    expect(player.overviewBounds()).toEqual({ min: [0, 0, 0], max: [1, 2, 3] });
    await player.apply({ deletions: [0] });
    expect((await shoot()).at(0.5, 1).semanticId).toBe(9);
  });

  test.each([
    ['missing', {}],
    ['a Git LFS pointer', { 'a.ply': Buffer.from('version https://git-lfs.github.com/spec/v1\n') }],
    ['truncated', { 'a.ply': labels['a.ply'].subarray(0, 40) }],
  ])('that is %s is a warning, and its stage stays in semanticId', async (_, unusable) => {
    const { player, shoot, warnings } = await studio({ files: { ...files, ...unusable } });
    await player.apply(stageWith('a.ply'));
    expect([(await shoot()).at(0.5, 1).semanticId, warnings.length]).toEqual([9, 1]);
  });
});

describe('material overrides', () => {
  const blue = load('red.glb', { overridePhongMaterial: { diffuse: [0, 0, 1, 1] }, forceFlatShading: true });
  test.each([
    ['after', [load('red.glb'), blue], 0],
    ['before', [blue, load('red.glb')], 0],
    ['without', [blue], 255],
  ])('that are loaded %s the plain file leave its instances alone', async (_, loads, red) => {
    const { player, shoot } = await studio({ files, shading: 'lambert', ambient: 0 });
    const creations = [create(0, 'red.glb'), create(1, painted('red.glb', 0x0000ffff))];
    await player.apply({ loads, creations, stateUpdates: [move(1, [2, 0, 0])] });
    const { at } = await shoot();
    // The plain load is lit, by nothing.
    expect([at(0.5, 1).color, at(2.5, 1).color]).toEqual([
      [red, 0, 0],
      [0, 0, 255],
    ]);
  });

  test('replace the colour of one instance, and share its file', async () => {
    const { player, asked, shoot } = await studio({ files });
    await player.apply({
      loads: [load('red.glb', { frame: Z_UP })],
      creations: [create(0, painted('red.glb', 0x2080c0ff)), create(1, 'red.glb')],
      stateUpdates: [move(1, [2, 0, 0])],
    });
    const { at } = await shoot();
    expectNear(at(0.5, 2.5).color, [0x20, 0x80, 0xc0], 1);
    expect(at(2.5, 2.5).color).toEqual([255, 0, 0]);
    expect(asked).toEqual(['red.glb']);
  });

  test("come from a path's only load where no creation has one", async () => {
    const { player, shoot } = await studio({ files, colorSpace: 'passthrough' });
    const overridePhongMaterial = { ambient: [1, 1, 1, 1], diffuse: [0.2, 0.4, 1, 1], specular: [1, 1, 1, 1] };
    await player.apply({ loads: [load('red.glb', { overridePhongMaterial })], creations: [create(0, 'red.glb')] });
    expectNear((await shoot()).at(0.5, 1).color, [51, 102, 255], 1);
  });
});

describe('lights', () => {
  const lit = (options) => studio({ files, shading: 'lambert', colorSpace: 'passthrough', ambient: 0, ...options });
  const lights = (vector, model = 'global', color = [0.8, 0.8, 0.8]) => ({
    lightsChanged: true,
    lights: [{ vector, color, model }],
  });
  const grey = (level) => Array(3).fill(Math.round(255 * level));

  test('travel along their vector, whatever its length, until a whole new set comes', async () => {
    const { player, shoot } = await lit();
    const after = async (keyframe) => {
      await player.apply(keyframe);
      return (await shoot()).at(0.5, 1).color;
    };
    expectNear(await after({ ...box, ...lights([0, -4, -3, 0], 'GLOBAL') }), grey(0.8 * 0.6), 1);
    expectNear(await after({ lights: [] }), grey(0.8 * 0.6), 1);
    expectNear(await after(lights([0, 0, -9, 0])), grey(0.8), 1);
  });

  test.each([false, true])('mean flat shading while there are none (defaultLighting: %s)', async (defaultLighting) => {
    const { player, shoot } = await lit({ player: { defaultLighting } });
    const dim = (defaultLighting ? 0.4 : 0) + 0.2;
    const later = { creations: [create(1, 'box.glb')], stateUpdates: [move(1, [2, 0, 0])] };
    player.append([{ ...box, ...lights([0, 0, -1, 0], 'global', [0.2, 0.2, 0.2]) }, { lightsChanged: true }, later]);
    await player.seek(1);
    await player.seek(2);
    const { at } = await shoot();
    expect([at(0.5, 1).color, at(2.5, 1).color]).toEqual([grey(1), grey(1)]);
    await player.seek(0);
    expectNear((await shoot()).at(0.5, 1).color, grey(dim), 1);
  });

  test('are points where the vector ends in 1', async () => {
    const { player, shoot } = await lit();
    // One metre before the middle of a pixel, where the falloff is a half.
    await player.apply({ ...box, ...lights([0.5625, 1.0625, 4, 1]) });
    expectNear((await shoot()).at(0.56, 1.06).color, grey(0.4), 1);
  });

  test('of the camera model move with the camera', async () => {
    const { player, shoot } = await lit();
    await player.apply({ ...box, ...lights([0, 0, -1, 0], 'Camera') });
    expectNear((await shoot([0, 0, 1])).at(0.5, 1).color, grey(0.8), 1);
    expectNear((await shoot([-1, 0, 0])).at(0.5, 1).color, grey(0.8), 1);
  });

  test("are Habitat's own on request, until the recording sets some", async () => {
    const { player, shoot } = await lit({ player: { defaultLighting: true } });
    player.append([box, lights([0, 0, -1, 0], 'global', [0.2, 0.2, 0.2])]);
    for (const [index, level] of [
      [0, 0.4 + 0.5 * HALF],
      [1, 0.6],
      [0, 0.4 + 0.5 * HALF],
    ]) {
      await player.seek(index);
      expectNear((await shoot()).at(0.5, 1).color, grey(level), 1);
    }
  });

  test("stay the caller's where the recording sets none", async () => {
    const { renderer, player, shoot } = await lit();
    renderer.addLight(0, { type: 'directional', direction: [0, 0, -1], color: [0.6, 0.6, 0.6] });
    player.append([box, {}]);
    await player.seek(1);
    await player.seek(0);
    expectNear((await shoot()).at(0.5, 1).color, grey(0.6), 1);
  });

  test.each([
    [{ forceFlatShading: true }, {}, 1],
    [{ forceFlatShading: false }, {}, 0],
    [{ requiresLighting: false }, {}, 1],
    [{ requiresLighting: true }, {}, 0],
    [{}, { lightSetupKey: 'no_lights' }, 1],
    [{}, { lightSetupKey: 'lighting.json' }, 0],
  ])('leave a load of %j, created with %j, at %i in the dark', async (loadFlags, creationFlags, level) => {
    const { player, shoot } = await lit();
    await player.apply({ loads: [load('box.glb', loadFlags)], creations: [create(0, 'box.glb', creationFlags)] });
    expect((await shoot()).at(0.5, 1)).toMatchObject({ color: grey(level), instanceId: 1 });
  });
});

test('a user transform holds for its keyframe only', async () => {
  const { player } = await studio();
  player.append([{ userTransforms: [camera('sensor_rgb', [1, 2, 3], [HALF, 0, HALF, 0])] }, {}]);
  await player.seek(1);
  expect(player.userTransform('sensor_rgb')).toBeUndefined();
  await player.seek(0);
  expectNear(player.userTransform('sensor_rgb'), [0, 0, -1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1, 2, 3, 1], 1e-6);
});

test('an overview leaves out an object that is parked far away', async () => {
  const { player } = await studio({ files });
  const places = [0, 2, 4, 6, 1000];
  await player.apply({
    creations: places.map((key) => create(key, 'box.glb')),
    stateUpdates: places.map((x) => move(x, [x, 0, 0])),
  });
  expect(player.overviewBounds()).toEqual({ min: [0, 0, 0], max: [7, 2, 3] });
});
