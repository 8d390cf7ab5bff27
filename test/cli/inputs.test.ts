import { symlink } from 'node:fs/promises';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { findAllInputs } from '../../src/cli/inputs/find-inputs.js';
import { withLens } from '../../src/cli/replay/lens.js';
import { CONFIG, houseDataset } from '../habitat/datasets.js';
import { folderWith } from '../support/folder.js';

const house = Object.fromEntries(Object.entries(houseDataset()).map(([path, content]) => [`house/${path}`, content]));

test('a folder stands for its files, but not for those that others are made of', async () => {
  const at = await folderWith({
    ...house,
    ...Object.fromEntries(
      ['a.DAE', 'b/c.obj', 'b/c.mtl', 'arm/meshes/base.stl', 'data/ball.glb', '.git/x.glb'].map((path) => [path, '']),
    ),
    'arm/urdf/arm.urdf': '<mesh filename="package://arm/meshes/base.stl"/>',
    'run.json': { keyframes: [{ creations: [{ instanceKey: 0, creation: { filepath: 'data/ball.glb' } }] }] },
    'notes.json': {},
  });
  await symlink(at(), at('b/loop'));
  const found = async (withRecordings: boolean) =>
    (await findAllInputs([at()], {}, withRecordings)).map(({ path }) => relative(at(), path));
  expect(await found(true)).toEqual(['a.DAE', 'arm/urdf/arm.urdf', 'b/c.obj', `house/${CONFIG}`, 'run.json']);
  expect(await found(false)).toEqual(['a.DAE', 'arm/urdf/arm.urdf', 'b/c.obj', 'data/ball.glb', `house/${CONFIG}`]);
  await expect(findAllInputs([at('house/objects')], {}, true)).rejects.toThrow('holds no model');
});

test('a scene instance belongs to the dataset above it that lists it', async () => {
  const at = await folderWith({
    ...house,
    'house/other.scene_dataset_config.json': { stages: {} },
    'lone.scene_instance.json': {},
  });
  const scene = 'scenes/room.scene_instance.json';
  expect(await findAllInputs([at(`house/${scene}`)], {}, false)).toEqual([{ path: at(`house/${CONFIG}`), scene }]);
  await expect(findAllInputs([at('lone.scene_instance.json')], {}, false)).rejects.toThrow('--dataset');
});

test('--lens takes a name, JSON or a file, and --fov suits it', async () => {
  const opencv = { model: 'opencv', fx: 9, fy: 9, cx: 4, cy: 4, distortion: [0.1, 0, 0, 0] };
  const at = await folderWith({ 'lens.json': { ...opencv, far: 5 } });
  const settled = (lens?: string, fov?: number) => withLens({ lens, fov, tileSize: [100, 50] } as never);
  expect(await settled()).toMatchObject({ fov: 90, lens: undefined });
  expect((await settled('fisheye', 360)).lens).toMatchObject({ fx: 50 / Math.PI, cx: 49.5, cy: 24.5 });
  expect((await settled(JSON.stringify(opencv))).lens).toEqual({ ...opencv, near: 0.01, far: 1000 });
  expect((await settled(at('lens.json'))).lens).toEqual({ ...opencv, near: 0.01, far: 5 });
  await expect(settled(undefined, 180)).rejects.toThrow('at most 179');
  await expect(settled('fishy')).rejects.toThrow('Give one of fisheye');
  await expect(settled('{"model": "fisheye"}')).rejects.toThrow('lens.fx');
});
