import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadMujocoModel } from '../../src/mujoco/index.js';
import { capture, testRenderer } from '../support/gpu.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { agreement, castRays, compile, everyGeom, mujoco, posed } from './support.js';

const outputs = ['semanticId', 'depth'] as const;

test.each([
  ['front', 0, 'negative-one-to-one'],
  ['calibrated', 1, 'zero-to-one'],
  ['plan', 2, 'zero-to-one'],
  [-1, -1, 'negative-one-to-one'],
] as const)('camera %s sees every type of geom where mj_ray does', async (camera, index, clipDepth) => {
  const { model, data } = compile(everyGeom);
  for (let step = 0; step < 100; step++) mujoco.mj_step(model, data);
  const renderer = await testRenderer({ tileSize: [96, 72], outputs, clipDepth });
  const rays = castRays(model, data, index, renderer.tileSize);
  // A distance field takes MuJoCo seconds to compile, and is drawn as the mesh that it was made of.
  model.geom_type[model.geom('field').id] = mujoco.mjtGeom.mjGEOM_SDF.value;
  const shown = await loadMujocoModel(renderer, model, { skybox: false, lights: false });
  shown.add(0);
  shown.update(0, data);
  shown.updateCamera(renderer, 0, data, camera);
  const { semanticId, depth } = await capture(renderer);

  const { all, subject } = agreement(rays, semanticId, depth, (id) => id > 1);
  expect(all).toBeGreaterThan(0.99);
  expect(subject).toBeGreaterThan(0.99);
  const types = new Set([...semanticId].filter(Boolean).map((id) => model.geom_type[id - 1]));
  expect(types.size).toBe(mujoco.mjtGeom.mjNGEOMTYPES.value);
});

describeShared('the G1', () => {
  test('lies where mj_ray finds it', async () => {
    mujoco.FS.mkdir('meshes');
    for (const name of readdirSync(sharedPath('robots/g1/meshes'))) {
      mujoco.FS.writeFile(`meshes/${name}`, readFileSync(sharedPath('robots/g1/meshes', name)));
    }
    // Without contacts, MuJoCo spends no time on convex hulls.
    const xml = readFileSync(sharedPath('robots/g1/g1_29dof_rev_1_0.xml'), 'utf8')
      .replace('<asset>', '<default><geom contype="0" conaffinity="0"/></default><asset>')
      .replace('</worldbody>', '<camera name="c" pos="1.5 -0.8 1.1" xyaxes="0.47 0.88 0 -0.2 0.1 1"/></worldbody>');
    const { model } = compile(xml);
    const data = posed(model, ({ qpos }) =>
      qpos.set(
        Array.from({ length: 29 }, (_, i) => 0.4 * Math.sin(i)),
        7,
      ),
    );
    const renderer = await testRenderer({ tileSize: [64, 96], outputs });
    const shown = await loadMujocoModel(renderer, model, { skybox: false, lights: false });
    shown.add(0);
    shown.update(0, data);
    shown.updateCamera(renderer, 0, data, 'c');
    const { semanticId, depth } = await capture(renderer);

    const { all, subject } = agreement(castRays(model, data, 0, renderer.tileSize), semanticId, depth, (id) => id > 1);
    expect(new Set(semanticId).size).toBeGreaterThan(25);
    expect(all).toBeGreaterThan(0.99);
    expect(subject).toBeGreaterThan(0.99);
  });
});
