import { expect, test } from 'vitest';
import { loadMujocoModel, MODEL_ARRAYS } from '../../src/mujoco/index.js';
import { capture, expectError, sceneOf, testRenderer } from '../support/gpu.js';
import { compile, posed } from './support.js';

const XML = `<mujoco><size memory="64K"/><worldbody>
  <geom size=".2" pos="0 0 1" group="3"/>
  <site size=".1" pos="0 .5 0"/>
  <body>
    <joint type="slide" axis="1 0 0"/>
    <geom type="box" size=".1 .1 .1"/><geom type="box" size=".1 .1 .1"/><geom type="box" size=".1 .1 .1" pos="0 -.5 0"/>
  </body>
  <camera name="über" pos="0 0 3" projection="orthographic" fovy="2"/>
</worldbody></mujoco>`;

const OPTIONS = { tileSize: [32, 32], outputs: ['semanticId', 'instanceId'] } as const;

test('a batch of plain 32-bit arrays draws as its worlds do one by one', async () => {
  const { model } = compile(XML);
  const worlds = [-0.6, 0.4].map((x) => posed(model, ({ qpos }) => qpos.fill(x)));
  const arrays = MODEL_ARRAYS.filter((name) => model[name]?.length).map((name) => [name, Array.from(model[name])]);
  const renderer = await testRenderer({ ...OPTIONS, sceneCount: 4 });
  const real = await loadMujocoModel(renderer, model);
  const plain = await loadMujocoModel(renderer, { ...Object.fromEntries(arrays), vis: model.vis, stat: model.stat });
  for (const [scene, data] of worlds.entries()) {
    real.add(scene);
    real.update(scene, data);
    real.updateCamera(renderer, scene, data, 'über');
    plain.add(2 + scene);
  }
  const stack = (name) => [name, Float32Array.from(worlds.flatMap((data) => [...data[name]]))];
  const batch = Object.fromEntries(['geom_xpos', 'geom_xmat', 'cam_xpos', 'cam_xmat'].map(stack));
  plain.updateBatch(batch, [3, 2]);
  plain.updateCameraBatch(renderer, batch, 0, [3, 2]);

  const frame = await capture(renderer);
  const ids = [0, 1, 2, 3].map((scene) => sceneOf(frame, 'semanticId', scene));
  expect([ids[3], ids[2]]).toEqual([ids[0], ids[1]]);
  expect(ids[0]).not.toEqual(ids[1]);
});

test('groups choose what is shown, a twin is drawn once, and like geoms share a template', async () => {
  // The sky outlives the first load, and must not keep the second from using its prefix.
  const sky = '<asset><texture type="skybox" builtin="flat" width="2" height="12"/></asset>';
  const { model, data } = compile(XML.replace('<worldbody>', `${sky}<worldbody>`));
  const renderer = await testRenderer(OPTIONS);
  const seen = async (options) => {
    const shown = await loadMujocoModel(renderer, model, { prefix: '', ...options });
    shown.add(0);
    shown.update(0, data);
    shown.updateCamera(renderer, 0, data, 0);
    const { semanticId, instanceId } = await capture(renderer);
    const pairs = new Map([...instanceId].map((id, at) => [id - 1, semanticId[at]]));
    pairs.delete(-1);
    for (const [node, id] of pairs) if (id > 0) expect(shown.node(0, id - 1)).toBe(node);
    expect(renderer.hasMeshHierarchy('geom 3')).toBe(false);
    expectError(() => shown.unload(), 'file-in-use');
    shown.remove(0);
    shown.unload();
    expect(renderer.sceneStats(0).nodeCount).toBe(0);
    return [...pairs.values()].sort();
  };
  expect(await seen({})).toEqual([2, 4]);
  expect(await seen({ groups: [3], siteGroups: [0] })).toEqual([0, 1]);
});

test('wrong calls are named, and change nothing', async () => {
  const { model, data } = compile(XML);
  const renderer = await testRenderer({ sceneCount: 2 });
  await expect(loadMujocoModel(renderer, data)).rejects.toThrow(/model must be an MjModel/);
  await expect(loadMujocoModel(renderer, model, { groups: [6] })).rejects.toThrow(/groups\[0\]/);
  const short = { geom_type: [6], geom_size: [1], vis: model.vis, stat: model.stat };
  await expect(loadMujocoModel(renderer, short)).rejects.toThrow(/model.geom_size has 1 values/);

  const shown = await loadMujocoModel(renderer, model);
  shown.add(0);
  const before = renderer.transformations(0).slice();
  const twice = { geom_xpos: new Float32Array(24).fill(1), geom_xmat: new Float32Array(72) };
  expectError(() => shown.updateBatch(twice), 'invalid-argument', /Call add\(1\) first/);
  expectError(() => shown.update(0, twice), 'invalid-argument', /geom_xpos has 24 values, and needs 12/);
  expectError(() => shown.updateCamera(renderer, 0, data, 'side'), 'unknown-name', /"side". It has "über"/);
  expectError(() => shown.updateCamera(renderer, 0, {}, 0), 'invalid-argument', /cam_xpos is missing/);
  expect(renderer.transformations(0)).toEqual(before);
  renderer.clear(0);
  expectError(() => shown.update(0, data), 'invalid-argument', /was cleared/);
});
