import { describe, expect, test } from 'vitest';
import { addDatasetScenes } from '../../src/habitat/dataset.js';
import { loadSceneDataset } from '../../src/habitat/index.js';
import { boxFile, HALF, puppetFile } from '../replay/recordings.js';
import { studio } from '../replay/studio.js';
import { expectNear } from '../support/gpu.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { cabinetUrdf, colorCodedWall, datasetWith, HM3D_TABLE, labelledPly } from './datasets.js';
import { opened, shown } from './support.js';

/** From 0 to (1, 2, 3). */
const box = await boxFile();
const Z_UP = { up: [0, 0, 1], front: [0, 1, 0] };
const ABOUT_Z = [HALF, 0, 0, HALF];

const withBox = (template: object, instance: object, scene: object = {}) =>
  datasetWith(
    { object_instances: [{ template_name: 'box', ...instance }], ...scene },
    { 'objects/box.object_config.json': { render_asset: 'box.glb', ...template }, 'objects/box.glb': box },
  );

describe('an object', () => {
  const local = { translation_origin: 'asset_local' };
  // biome-ignore format: a case a line
  test.each([
    ['has the middle of its box at the translation', {}, { translation: [1, 0, 0] }, {}, [0.5, -1, -1.5], [1.5, 1, 1.5]],
    ['or its own origin, where the scene says so', {}, { translation: [1, 0, 0], translation_origin: 'default' }, local, [1, 0, 0], [2, 2, 3]],
    ['unless the instance says otherwise', {}, { translation_origin: 'COM' }, local, [-0.5, -1, -1.5], [0.5, 1, 1.5]],
    ['has a stated centre of mass scaled', { COM: [1, 0, 0], scale: [2, 1, 1] }, {}, {}, [-2, 0, 0], [0, 2, 3]],
    ['turns about its centre, w first', { COM: [1, 0, 0] }, { rotation: ABOUT_Z }, {}, [-2, -1, 0], [0, 0, 3]],
    ['is turned upright, then scaled', { ...Z_UP, scale: [1, 2, 1] }, local, {}, [0, 0, -2], [1, 6, 0]],
    ['multiplies all three scales', { scale: [1, 1, 0.5] }, { ...local, uniform_scale: 2, non_uniform_scale: [-1, 1, 1] }, {}, [-2, 0, 0], [0, 4, 3]],
    ['may be a primitive', { render_asset: 'cubeSolid', scale: [1, 2, 3] }, {}, {}, [-1, -2, -3], [1, 2, 3]],
  ])('%s', async (_, template, instance, scene, min, max) => {
    const { placed, expectExtent } = await shown(withBox(template, instance, scene));
    await expectExtent(min, max);
    expectNear([...placed.bounds.min, ...placed.bounds.max], [...min, ...max], 1e-5);
  });

  test('has its semantic id, and the instance id of its node', async () => {
    const { placed, shoot } = await shown(withBox({ semantic_id: 41 }, {}));
    expect(placed.objects).toEqual([{ name: 'box', node: expect.any(Number) }]);
    expect((await shoot()).at(0, 0)).toMatchObject({ semanticId: 41, instanceId: placed.objects[0].node + 1 });
  });

  test('may be invisible, and is not turned by a frame that is skew', async () => {
    const hidden = await shown(withBox({}, { is_instance_visible: false }));
    expect((await hidden.shoot()).at(0, 0).instanceId).toBe(0);
    const { expectExtent, warnings } = await shown(withBox({ up: [0, 0, 1] }, local));
    await expectExtent([0, 0, 0], [1, 2, 3]);
    expect(warnings.map(({ code }) => code)).toEqual(['invalid-frame']);
  });
});

describe('a stage', () => {
  test('takes its frame, scale and placing, and keeps its own origin', async () => {
    const stage_instance = { template_name: 'hall', translation: [1, 0, 0], rotation: ABOUT_Z, uniform_scale: 0.5 };
    const config = { render_asset: 'hall.glb', ...Z_UP, scale: [2, 2, 2], origin: [5, 5, 5], units_to_meters: 9 };
    const files = { 'stages/hall.stage_config.json': config, 'stages/hall.glb': box };
    await (await shown(datasetWith({ stage_instance }, files))).expectExtent([-2, 0, -2], [1, 1, 0]);
  });

  test.each([
    ['has +Z up', {}, [0, 0, -2], [1, 3, 0]],
    ['has +Y up where there are default attributes', { default_attributes: {} }, [0, 0, 0], [1, 2, 3]],
  ])('that is a bare GLB %s', async (_, more, min, max) => {
    const sections = { stages: { paths: { '.glb': ['scans/*/*.glb'] }, ...more }, scene_instances: {} };
    const { dataset, expectExtent } = await opened(datasetWith({}, { 'scans/1/hall.glb': box }, sections));
    expect(dataset.scenes).toEqual(['hall']);
    await dataset.add(0, 'hall');
    await expectExtent(min, max);
  });
});

describe('an articulated object', () => {
  const withCabinet = (instance: object, config?: object, urdf = cabinetUrdf()) =>
    datasetWith(
      { articulated_object_instances: [{ template_name: 'cabinet', ...instance }] },
      { 'urdf/c/cabinet.urdf': urdf, ...(config && { 'urdf/c/cabinet.ao_config.json': config }) },
    );
  const RIGHT = Math.PI / 2;

  // The door swings its knob to (-3, 2), and the drawer slides to (3.5, 0).
  test.each([
    ['by name', { initial_joint_pose: { slide: 1.5, hinge: RIGHT, turn: 1 } }],
    ['depth first, and by name among siblings', { initial_joint_pose: [RIGHT, 1, 1.5] }],
    ['in the order of the links', { initial_joint_pose: [1.5, 1, RIGHT], link_order: 'urdf_order' }],
    ['as Habitat saves them', { initial_joint_pose: { joint_02: 1.5, joint_00: RIGHT, joint_01: 1 } }],
  ])('takes its joint values %s', async (_, instance) => {
    const { placed, shoot, expectExtent } = await shown(withCabinet(instance, { semantic_id: 5 }));
    await expectExtent([-3.5, -0.5, -0.5], [4, 2.5, 0.5]);
    expect((await shoot()).at(-3, 2)).toMatchObject({ instanceId: placed.robots[0].node('knob') + 1, semanticId: 5 });
  });

  test('is scaled, but not the metres that it slides', async () => {
    const instance = { uniform_scale: 0.25, translation: [0, 0, 1], initial_joint_pose: { slide: 1 } };
    await (await shown(withCabinet(instance, { uniform_scale: 2 }))).expectExtent(
      [-0.25, -0.25, 0.75],
      [2.25, 2.25, 1.25],
    );
  });

  test("has its base's inertial frame at the translation", async () => {
    const urdf = cabinetUrdf('<inertial><origin xyz="1 0 0"/></inertial>');
    await (await shown(withCabinet({}, undefined, urdf))).expectExtent([-1.5, -0.5, -0.5], [1.5, 4.5, 0.5]);
  });

  test('shows a skin in place of its links, and poses it by a quaternion', async () => {
    const urdf = `<robot name="puppet"><link name="hip"><visual><geometry><box size="9 9 9"/></geometry></visual></link>
      <link name="arm"/><joint name="shoulder" type="spherical"><parent link="hip"/><child link="arm"/>
      <origin xyz="0 2 0"/></joint></robot>`;
    const files = withCabinet({ initial_joint_pose: [0, 0, HALF, HALF] }, { render_asset: 'skin.glb' }, urdf);
    const { placed, expectExtent } = await shown({ ...files, 'urdf/c/skin.glb': await puppetFile() });
    await expectExtent([-1, 0, -0.25], [0.25, 2.25, 0.25]);
    placed.robots[0].setJoints([0, 0, 0]);
    await expectExtent([-0.25, 0, -0.25], [0.25, 3, 0.25]);
  });

  test('with a joint that its URDF lacks adds nothing', async () => {
    const { dataset, renderer } = await opened(withCabinet({ initial_joint_pose: { lid: 1 } }));
    await expect(dataset.add(0, 'room')).rejects.toThrow(/"lid", but its URDF has "slide", "hinge", "turn"/);
    expect(renderer.sceneStats(0).nodeCount).toBe(0);
  });
});

test('of many scenes, none is added if one cannot be placed', async () => {
  const giant = { template_name: 'box', uniform_scale: 1e30, non_uniform_scale: [1e30, 1, 1] };
  const files = {
    ...withBox({}, {}),
    'scenes/giant.scene_instance.json': { stage_instance: { template_name: 'NONE' }, object_instances: [giant] },
  };
  const { dataset, renderer } = await opened(files, {}, { sceneCount: 2 });
  await dataset.load('giant');
  const requests = ['room', 'giant'].map((name, scene) => ({ scene, dataset, name }));
  await expect(addDatasetScenes(renderer, requests)).rejects.toThrow(/bake/);
  expect([0, 1].map((scene) => renderer.sceneStats(scene).nodeCount)).toEqual([0, 0]);
});

describe('lights', () => {
  /** The red of the box's white front, which lies at z = 1.5. */
  async function brightness(scene: object, setup: object = {}, template: object = {}, options: object = {}) {
    const files = { ...withBox(template, {}, scene), 'lights/lamps.lighting_config.json': setup };
    const lit = { shading: 'lambert', colorSpace: 'passthrough', ambient: 0, reach: 1 };
    const tools = await shown(files, options, lit);
    const at = async (x = 0) => (await tools.shoot()).at(x, 0).color[0] / 255;
    return { ...tools, at };
  }
  const lamps = { default_lighting: 'lights/lamps' };
  const ahead = { direction: [0, 0, -3], intensity: 0.2 };

  // biome-ignore format: a case a line
  test.each([
    ['are none by default, which is flat shading', {}, {}, {}, 1],
    ['are the default four for an empty name', { default_lighting: '' }, {}, {}, 0.4 + 0.5 * HALF],
    ['are directional where they have only a direction', lamps, { lights: { a: ahead } }, {}, 0.6],
    ['fall off from a point', lamps, { lights: { a: { position: [0, 0, 3.5], color: [0.5, 0, 0], intensity: 2 } } }, {}, 0.6],
    ['have scales for either sign', lamps, { lights: { a: ahead, b: { ...ahead, intensity: -1 } }, positive_intensity_scale: 2.5, negative_intensity_scale: 0.1 }, {}, 0.8],
    ['pass a flat template by', lamps, { lights: { a: ahead } }, { shader_type: 'Flat' }, 1],
  ])('%s', async (_, scene, setup, template, expected) => {
    expect(await (await brightness(scene, setup, template)).at()).toBeCloseTo(expected, 2);
  });

  test('end at the cone of a spot', async () => {
    const spot = { innerConeAngle: 0.1, outerConeAngle: 0.2 };
    const light = { type: 'spot', position: [0, 0, 2.5], direction: [0, 0, -1], spot };
    const { at } = await brightness(lamps, { lights: { light } });
    expectNear([await at(0), await at(0.25)], [0.4 + 0.5, 0.4], 0.01);
  });

  test('of the camera ride on a node', async () => {
    const { at, renderer, placed } = await brightness(lamps, { lights: { a: { ...ahead, position_model: 'camera' } } });
    expect(await at()).toBeCloseTo(0.6, 2);
    renderer.setTransformation(0, placed.cameraNode, [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1]);
    expect(await at()).toBeCloseTo(0.4, 2);
  });

  test('are left to the caller on request', async () => {
    expect(await (await brightness({}, {}, {}, { lights: false })).at()).toBe(0);
  });
});

describe('labels', async () => {
  const scan = await boxFile({ min: [-4, -1, -4], max: [4, 0, 4], color: [1, 0, 0, 1] });
  const tag = '%%CONFIG_NAME_AS_ASSET_FILENAME%%';
  const hm3d = (files: object) =>
    datasetWith({}, files, {
      stages: {
        paths: { '.glb': ['train/00001-A/*.basis.glb', 'val/00800-B/*.basis.glb'] },
        default_attributes: {
          ...Z_UP,
          shader_type: 'flat',
          semantic_descriptor_filename: `${tag}.semantic.txt`,
          semantic_asset: `${tag}.semantic.glb`,
          has_semantic_textures: true,
        },
      },
      scene_instances: { default_attributes: { default_lighting: 'no_lights' } },
    });
  const annotated = {
    'val/00800-B/B.basis.glb': scan,
    'val/00800-B/B.semantic.glb': colorCodedWall(),
    'val/00800-B/B.semantic.txt': HM3D_TABLE,
  };

  test("of HM3D come from a mesh's colours and its table, and that mesh shows in no other output", async () => {
    const { dataset, shoot } = await opened(hm3d(annotated));
    const { stage, categories } = await dataset.add(0, 'data/scene_datasets/hm3d/val/00800-B/B.basis.glb');
    const { at, frame } = await shoot();
    // The scan lies 1 m before its labels.
    expect(at(-2, 0)).toMatchObject({ semanticId: 7, color: [255, 0, 0], instanceId: stage + 1 });
    expect(at(-2, 0).height).toBeCloseTo(1, 3);
    expect([at(2, 0).semanticId, new Set(frame.semanticId)]).toEqual([300, new Set([0, 7, 300])]);
    expect(categories).toEqual({ 7: 'wall, tiled', 300: 'door' });
  });

  test('are not needed of a scan that has none, and are not read on request', async () => {
    const bare = await opened(hm3d({ 'val/00800-B/B.basis.glb': scan }));
    await bare.dataset.add(0, 'B');
    expect(bare.warnings.map(({ code }) => code)).toEqual(['missing-labels']);
    const { dataset, renderer } = await opened(hm3d(annotated), { semanticMeshes: false });
    await dataset.add(0, 'B');
    expect(renderer.sceneStats(0).nodeCount).toBe(1);
  });

  test("come from a PLY's faces, in a frame of its own, and behind the objects before it", async () => {
    const stage = {
      render_asset: 'a.glb',
      ...Z_UP,
      semantic_asset: 'a.ply',
      semantic_up: [0, -1, 0],
      semantic_front: [0, 0, -1],
    };
    const files = withBox({ semantic_id: 3 }, {}, { stage_instance: { template_name: 'stages/a' } });
    const more = { 'stages/a.stage_config.json': stage, 'stages/a.glb': scan, 'stages/a.ply': labelledPly() };
    const { at } = await (await shown({ ...files, ...more })).shoot();
    expect([at(-3, 2), at(3, -2), at(0, 0)].map(({ semanticId }) => semanticId)).toEqual([11, 12, 3]);
  });

  test('come from the PLY beside a bare Matterport scan', async () => {
    const files = { 'm/a.glb': scan, 'm/a_semantic.ply': labelledPly() };
    const { dataset, shoot } = await opened(datasetWith({}, files, { stages: { paths: { '.glb': ['m'] } } }));
    await dataset.add(0, 'm/a');
    expect((await shoot([0, 1, 0])).at(3, -2).semanticId).toBe(11);
  });
});

describeShared("Habitat's own test dataset", () => {
  test('lies where its numbers say', async () => {
    const { renderer, warnings } = await studio();
    const folder = sharedPath('scenes/dataset_0');
    const dataset = await loadSceneDataset(renderer, `${folder}/test_dataset_0.scene_dataset_config.json`);
    expect(dataset.scenes).toEqual(['dataset_test_scene']);
    const { stage, objects } = await dataset.add(0, 'dataset_test_scene');
    const place = (node: number) => renderer.transformations(0).subarray(node * 16 + 12, node * 16 + 15);
    expect(objects.map(({ name }) => name)).toEqual(['dataset_test_object1', 'dataset_test_object2']);
    expectNear(
      [...place(stage), ...place(objects[0].node), ...place(objects[1].node)],
      [1.1, 2.2, 3.3, 0.1, 0.2, 0.3, 0.3, 0.4, 0.5],
      1e-6,
    );

    // The scene's template undoes the scale of 2 in the stage's file, and the new one turns the stage over.
    const { names } = await renderer.addFile(`${folder}/stages/dataset_test_stage.glb`, { whole: true });
    const { min, max } = renderer.meshHierarchyBounds(names[0]);
    expectNear((await dataset.add(0, 'modified_test_stage')).bounds.max, max, 1e-5);
    expectNear((await dataset.add(0, 'new_test_stage')).bounds.max, [-2 * min[0], -2 * min[1], 2 * max[2]], 1e-5);
    expect(warnings).toEqual([]);
  });
});
