import { expect, test } from 'vitest';
import { DroppedFiles } from '../../src/viewer/files/dropped-files.js';
import type { Snapshot } from '../../src/viewer/files/snapshot.js';

function dropTarget() {
  const opened: Snapshot[] = [];
  const files = new DroppedFiles((_, snapshot) => opened.push(snapshot));
  return async (contents: Record<string, string>) => {
    await files.add(new Map(Object.entries(contents).map(([path, text]) => [path, new File([text], path)])));
    return opened.splice(0);
  };
}

test('a drop opens models and robots, but not their parts, which may come later', async () => {
  const drop = dropTarget();
  const urdf = '<mesh filename="package://arm/meshes/a.dae"/><mesh filename="b.stl"/>';
  const opened = await drop({
    'x/urdf/arm.urdf': urdf,
    'x/meshes/a.dae': 'A',
    'cup.dae': '',
    'pot.obj': '',
    'pot.mtl': 'M',
  });
  expect(opened.map(({ name }) => name)).toEqual(['cup.dae', 'pot.obj', 'arm.urdf']);
  const [, pot, arm] = opened;
  expect(await (await pot.read({ side: 'pot.mtl' })).text()).toBe('M');
  expect(await (await arm.read({ side: 'package://arm/meshes/a.dae' })).text()).toBe('A');
  await expect(arm.read({ side: 'b.stl' })).rejects.toThrow('Drop it here too');
  expect((await drop({ 'b.stl': '', 'c.stl': '' })).map(({ name }) => name)).toEqual(['arm.urdf']);
});

test("a dataset's folder opens the dataset alone, with its files as seen from there", async () => {
  const [dataset, ...others] = await dropTarget()({
    'd/set/a.scene_dataset_config.json': '{}',
    'd/set/o/b.glb': '',
    'd/c.png': '',
  });
  expect([dataset.scene, others]).toEqual(['', []]);
  expect(JSON.parse(await (await dataset.read({ listing: '' })).text())).toEqual([
    'a.scene_dataset_config.json',
    'o/b.glb',
    '../c.png',
  ]);
});
