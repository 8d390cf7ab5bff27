import { mat4, quat, vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import type { Renderer } from '../../src/index.js';
import { capture, placed, testRenderer } from '../support/gpu.js';
import { SQUARE, solid } from '../support/meshes.js';
import { seeded } from '../support/random.js';

const SIDE = 24;
const SCENES = 3;
const OPTIONS = {
  sceneCount: SCENES,
  tileSize: [SIDE, SIDE],
  outputs: ['color', 'depth', 'instanceId', 'semanticId'],
  shading: 'lambert',
};
const PROJECTION = mat4.perspective([], Math.PI / 2, 1, 0.1, 100);
const VIEW = placed([0, 0, -3]);

/** What the calls so far should have left, kept as plain data. A mesh is a rectangle, given by its half sizes. */
class Expected {
  meshes = new Map<string, number[]>();
  textures = new Map<string, number[]>();
  scenes = Array.from({ length: SCENES }, () => ({ nodes: new Map(), lights: new Map(), environment: {} }));
}

const rectangle = ([x, y]: number[]) => ({
  ...SQUARE,
  doubleSided: true,
  positions: SQUARE.positions.map((value, i) => value * [x, y, 0][i % 3]),
});
const lowestFree = (used: Map<number, unknown>) => [...Array(used.size + 1).keys()].find((id) => !used.has(id));

async function callAtRandom(renderer: Renderer, expected: Expected, next: () => number) {
  const pick = <T>(list: Iterable<T>) => [...list][Math.floor(next() * [...list].length)];
  const color = () => [next(), next(), next()];
  const scene = pick(expected.scenes.keys());
  const { nodes, lights, environment } = expected.scenes[scene];
  const node = pick(nodes.keys());
  const pose = () => {
    const turn = quat.fromEuler([], next() * 90 - 45, next() * 90 - 45, next() * 360);
    return Float32Array.from(
      mat4.fromRotationTranslationScale(
        [],
        turn,
        color().map((value) => 2 * value - 1),
        [pick([1, 1, -1]), 1, 1],
      ),
    );
  };
  const appearance = () =>
    pick([
      { semanticId: Math.floor(next() * 9) },
      { tint: [...color(), 1] },
      { visible: next() < 0.7 },
      { texture: pick([null, ...expected.textures.keys()]) },
    ]);
  const remove = (root: number) => {
    nodes.delete(root);
    for (const [id, light] of lights) if (light.node === root) lights.delete(id);
    for (const [id, { parent }] of nodes) if (parent === root) remove(id);
  };
  const addNode = () => {
    const added = {
      parent: next() < 0.4 ? node : undefined,
      mesh: pick(expected.meshes.keys()),
      look: appearance(),
      matrix: pose(),
    };
    const id = lowestFree(nodes);
    expect(renderer.addMeshHierarchy(scene, added.mesh, { parent: added.parent, ...added.look })).toBe(id);
    renderer.setTransformation(scene, id, added.matrix);
    nodes.set(id, added);
  };
  const addMesh = async () => {
    const [name, size] = [pick('abc'), [0.2 + next(), 0.2 + next()]];
    await renderer.addMesh(name, rectangle(size), { replace: true });
    expected.meshes.set(name, size);
  };
  const calls = [
    ...Array(7).fill(addNode),
    addMesh,
    async () => {
      const [name, rgba] = [pick('xy'), [...color().map((value) => Math.floor(255 * value)), 255]];
      await renderer.addTexture(name, solid(rgba), { replace: true });
      expected.textures.set(name, rgba);
    },
    () => {
      const light = {
        type: 'point',
        position: [0, 0, 1 + next()],
        color: color(),
        node: next() < 0.6 ? node : undefined,
      };
      const id = lowestFree(lights);
      expect(renderer.addLight(scene, light)).toBe(id);
      lights.set(id, light);
    },
    () =>
      renderer.setEnvironment(
        scene,
        Object.assign(environment, pick([{ ambient: next() }, { clearColor: [...color(), pick([0, 1])] }])),
      ),
    () => renderer.draw({ scenes: [scene] }),
    () => {
      const encoder = renderer.device.createCommandEncoder();
      renderer.draw({ encoder });
      if (next() < 0.7) renderer.device.queue.submit([encoder.finish()]);
    },
  ];
  const nodeCalls = [
    () => renderer.transformations(scene).set(Object.assign(nodes.get(node), { matrix: pose() }).matrix, node * 16),
    () => renderer.setAppearance(scene, node, Object.assign(nodes.get(node).look, appearance())),
    () => {
      const isAll = next() < 0.04;
      renderer[isAll ? 'clear' : 'removeNode'](scene, node);
      remove(node);
      if (isAll) for (const map of [nodes, lights]) map.clear();
    },
  ];
  await (expected.meshes.size ? pick([...calls, ...(nodes.size ? [...nodeCalls, ...nodeCalls] : [])]) : addMesh)();
}

/** Builds the expected state at once. Returns, by scene, the expected id of each node that it made. */
async function build(renderer: Renderer, { meshes, textures, scenes }: Expected) {
  for (const [name, size] of meshes) await renderer.addMesh(name, rectangle(size));
  for (const [name, rgba] of textures) await renderer.addTexture(name, solid(rgba));
  return scenes.map(({ nodes, lights, environment }, scene) => {
    // A map keeps the order of insertion, which has parents first.
    const ids = [...nodes.keys()];
    const here = (id?: number) => (id === undefined ? id : ids.indexOf(id));
    for (const { parent, mesh, look, matrix } of nodes.values()) {
      renderer.setTransformation(
        scene,
        renderer.addMeshHierarchy(scene, mesh, { parent: here(parent), ...look }),
        matrix,
      );
    }
    for (const light of lights.values()) renderer.addLight(scene, { ...light, node: here(light.node) });
    renderer.setEnvironment(scene, environment);
    renderer.updateCamera(scene, PROJECTION, VIEW);
    return ids;
  });
}

/** The nearest hit at a pixel, or nothing where an edge or a second surface is too near to call. */
function cast({ meshes, scenes }: Expected, scene: number, pixel: number) {
  const { nodes } = scenes[scene];
  const world = (id?: number) =>
    id === undefined ? VIEW : mat4.multiply([], world(nodes.get(id).parent), nodes.get(id).matrix);
  const shows = (id?: number) =>
    id === undefined || (nodes.get(id).look.visible !== false && shows(nodes.get(id).parent));
  const ahead = [(2 * (pixel % SIDE) + 1) / SIDE - 1, 1 - (2 * Math.floor(pixel / SIDE) + 1) / SIDE, -1];
  const hits = [...nodes]
    .filter(([id]) => shows(id))
    .map(([id, { mesh, look }]) => {
      const [from, to] = [[0, 0, 0], ahead].map((point) => vec3.transformMat4([], point, mat4.invert([], world(id))));
      const depth = from[2] / (from[2] - to[2]);
      const outside = Math.max(
        ...meshes.get(mesh).map((half, axis) => Math.abs(vec3.lerp([], from, to, depth)[axis]) - half),
      );
      return {
        id: id + 1,
        label: look.semanticId ?? 0,
        depth,
        outside,
        margin: (0.01 * depth ** 2) / Math.abs(from[2]),
      };
    });
  const [first, second] = hits
    .filter(({ depth, outside, margin }) => depth > 0.1 && outside < margin)
    .sort((a, b) => a.depth - b.depth);
  if (first && (first.outside > -first.margin || second?.depth < first.depth * 1.01)) return undefined;
  return first ?? { id: 0, label: 0, depth: 0 };
}

test.each([1, 2, 3])(
  'after random calls from seed %d, a renderer draws what a fresh one does, and what rays meet',
  async (seed) => {
    const [used, fresh] = [await testRenderer(OPTIONS), await testRenderer(OPTIONS)];
    const expected = new Expected();
    const signed = seeded(seed * 7919);
    const next = () => (signed() + 1) / 2;
    await build(used, expected);
    for (let call = 0; call < 250; call++) await callAtRandom(used, expected, next);
    const ids = await build(fresh, expected);
    const [a, b] = [await capture(used), await capture(fresh)];

    const wrong = [];
    let hitCount = 0;
    for (let i = 0; i < SCENES * SIDE ** 2; i++) {
      const scene = Math.floor(i / SIDE ** 2);
      const hit = cast(expected, scene, i % SIDE ** 2);
      if (!hit) continue;
      if (hit.id) hitCount++;
      const freshId = b.instanceId[i] && ids[scene][b.instanceId[i] - 1] + 1;
      const isHit =
        a.instanceId[i] === hit.id &&
        a.semanticId[i] === hit.label &&
        Math.abs(a.depth[i] - hit.depth) <= 1e-3 * hit.depth;
      // Lights are summed in another order.
      const isAlike =
        freshId === hit.id && [0, 1, 2, 3].every((c) => Math.abs(a.color[i * 4 + c] - b.color[i * 4 + c]) <= 1);
      if (!isHit || !isAlike) wrong.push({ i, isHit, isAlike });
    }
    expect(wrong).toEqual([]);
    expect(hitCount).toBeGreaterThan(50);
  },
);
