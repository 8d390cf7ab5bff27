import { describe, expect, test } from 'vitest';
import { type RawGltf, square } from './raw-gltf.js';
import { failure, load, near } from './support.js';

const translationOf = (matrices: ArrayLike<number>, index = 0) =>
  Array.from(matrices).slice(16 * index + 12, 16 * index + 15);
const translation = (x: number, y: number, z: number) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
const quarterTurn = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

describe('templates', () => {
  test('are the named roots of the default scene, with the prefix', async () => {
    const gltf = square((g) => {
      const nodes = [{ name: 'a', mesh: 0 }, { name: 'camera' }, {}].map((node) => g.add('nodes', node));
      g.json.scene = g.add('scenes', { nodes });
    });
    const { templates } = await load(gltf.glb(), { whole: false, prefix: 'p/' });
    expect(templates.map(({ name, parts }) => [name, parts.length])).toEqual([
      ['p/a', 1],
      ['p/camera', 0],
    ]);
  });

  test.each([
    ['unnamed-root', undefined],
    ['name-in-use', 'square'],
  ])(
    'are one for the whole file, or give %s if that has no name, where a second root is named %s',
    async (code, name) => {
      const gltf = square((g) => g.json.scenes[0].nodes.push(g.add('nodes', { name, mesh: 0 })));
      const { templates } = await load(gltf.glb(), { whole: false, prefix: 'p/' });
      expect(templates.map(({ name, parts }) => [name, parts.length])).toEqual([['p/model', 2]]);
      expect(await failure(load(gltf.glb(), { whole: false, name: undefined }))).toMatchObject({
        code,
        message: expect.stringContaining('whole'),
      });
    },
  );

  test.each([['scenes'], ['scenes', 'nodes']])('are the whole file without %s %s', async (...absent) => {
    const gltf = square((g) => absent.map((key) => delete g.json[key]));
    const { templates } = await load(gltf.glb(), { whole: false });
    expect(templates.map(({ name, parts }) => [name, parts.length])).toEqual([['model', 1]]);
  });
});

describe('nodes', () => {
  test('compose through 500 levels, in doubles', async () => {
    const gltf = square((g) => {
      g.json.nodes[0].translation = [0.001, 0, 0];
      for (let i = 0; i < 498; i++) g.add('nodes', { children: [i], translation: [1, 0, 0] });
      g.json.scenes[0].nodes = [g.add('nodes', { children: [498], rotation: quarterTurn, translation: [0, 6e6, 0] })];
    });
    expect(translationOf((await load(gltf.glb())).parts[0].transform)).toEqual(near([0, 6000498.001, 0]));
  });

  test('are drawn once for each parent, but not again for being listed in the scene', async () => {
    const gltf = square((g) =>
      g.json.scenes[0].nodes.push(...[1, 2].map((x) => g.add('nodes', { children: [0], translation: [x, 0, 0] }))),
    );
    expect((await load(gltf.glb())).parts.map(({ transform }) => transform[12])).toEqual([1, 2]);
  });

  test('hide their children with KHR_node_visibility', async () => {
    const extensions = { KHR_node_visibility: { visible: false } };
    const gltf = square((g) => (g.json.scenes[0].nodes = [g.add('nodes', { children: [0], mesh: 0, extensions })]));
    expect((await load(gltf.glb())).parts).toEqual([]);
  });

  test('place instances beneath their own transform', async () => {
    const gltf = square((g) => {
      const attributes = {
        TRANSLATION: g.accessor('VEC3', [1, 0, 0, 2, 0, 0]),
        SCALE: g.accessor('VEC3', [1, 1, 1, 1, 1, 3]),
      };
      Object.assign(g.json.nodes[0], {
        rotation: quarterTurn,
        extensions: { EXT_mesh_gpu_instancing: { attributes } },
      });
    });
    const { parts } = await load(gltf.glb());
    expect(parts.map(({ transform }) => [transform[13], transform[10]])).toEqual([near([1, 1]), near([2, 3])]);
    expect(parts[1].primitive).toBe(parts[0].primitive);
  });
});

describe('skins', () => {
  /** The skin lists the hand before the arm, and the bones lie under another root than the mesh. */
  const rigged = (change: (gltf: RawGltf) => unknown = () => {}) =>
    square((g) => {
      const hand = g.add('nodes', { name: 'hand', translation: [0, 2, 0] });
      const arm = g.add('nodes', { name: 'arm', translation: [1, 0, 0], children: [hand] });
      g.json.scenes[0].nodes.push(arm);
      const inverseBindMatrices = g.accessor('MAT4', [...translation(0, -5, 0), ...translation(0, 0, 0)]);
      Object.assign(g.json.nodes[0], {
        skin: g.add('skins', { joints: [hand, arm], inverseBindMatrices }),
        translation: [0, 0, 9],
      });
      g.primitive.attributes.JOINTS_0 = g.accessor('VEC4', new Uint8Array(Array(4).fill([0, 1, 200, 200]).flat()));
      g.primitive.attributes.WEIGHTS_0 = g.accessor('VEC4', [3, 1, 0, 0, ...Array(12).fill(0)]);
      change(g);
    }).glb();

  test('give the skeleton at rest and as bound', async () => {
    const { skeleton } = (await load(rigged(), { whole: false })).templates[0];
    expect(skeleton).toMatchObject({ names: ['hand', 'arm'], depthFirstJoints: [1, 0] });
    expect([0, 1].map((joint) => translationOf(skeleton?.restPose ?? [], joint))).toEqual([
      [1, 2, 0],
      [1, 0, 0],
    ]);
    expect(translationOf(skeleton?.bindPose ?? [])).toEqual(near([0, 5, 0]));
    expect(translationOf(skeleton?.meshTransformation ?? [])).toEqual([0, 0, 9]);
  });

  test('have weights that sum to 1, and no stray joint where the weight is 0', async () => {
    const { primitive } = await load(rigged());
    expect([...(primitive.weights ?? [])].slice(0, 8)).toEqual([0.75, 0.25, 0, 0, 1, 0, 0, 0]);
    expect([...(primitive.joints ?? [])].slice(0, 4)).toEqual([0, 1, 0, 0]);
  });

  test('keep the four strongest of eight influences', async () => {
    const { primitive } = await load(
      rigged((g) => {
        g.primitive.attributes.JOINTS_1 = g.accessor('VEC4', new Uint8Array(16).fill(1));
        g.primitive.attributes.WEIGHTS_1 = g.accessor('VEC4', [2, 0.5, 4, 7, ...Array(12).fill(0)]);
      }),
    );
    expect([...(primitive.weights ?? [])].slice(0, 4).sort()).toEqual([2 / 16, 3 / 16, 4 / 16, 7 / 16]);
  });

  test('take along a rigid mesh beneath a joint', async () => {
    const { parts } = await load(
      rigged((g) => {
        const sword = g.add('nodes', { mesh: 0, translation: [3, 0, 0] });
        g.json.nodes[1].children = [g.add('nodes', { children: [sword], rotation: quarterTurn })];
      }),
    );
    const { primitive, skin } = parts[1];
    expect([primitive.joints, skin?.joints]).toEqual([undefined, [0]]);
    expect(translationOf(skin?.inverseBindMatrices ?? [])).toEqual(near([0, 3, 0]));
  });

  test('refuse a weighted joint that the skin lacks', async () => {
    expect((await failure(load(rigged((g) => g.json.skins[0].joints.pop())))).message).toContain('uses joint 1');
  });
});
