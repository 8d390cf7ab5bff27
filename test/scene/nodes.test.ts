import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NONE, NodeTree } from '../../src/scene/node-tree.js';
import { glb, png, quad, solidPng } from '../support/glb.js';
import { capture, expectError, expectNear, IDENTITY, ORTHO, pixel, placed, testRenderer } from '../support/gpu.js';

/** Tiles of 4x1, in which a quad that `cell` places fills one pixel. */
async function strip(options = {}) {
  const renderer = await testRenderer({
    tileSize: [4, 1],
    outputs: ['color', 'instanceId'],
    colorSpace: 'passthrough',
    ...options,
  });
  await renderer.addFile(glb('quad', [quad]));
  for (let scene = 0; scene < renderer.sceneCount; scene++) renderer.updateCamera(scene, ORTHO, IDENTITY);
  return { renderer, ids: async () => [...(await capture(renderer)).instanceId] };
}
const cell = (x: number) => placed([x / 2 - 0.75, 0, 0], 0.2);

test('a child follows its parents, but not their bake', async () => {
  const { renderer, ids } = await strip();
  const root = renderer.addEmptyNode(0);
  const parent = renderer.addMeshHierarchy(0, 'quad', { parent: root, bake: cell(0) });
  const child = renderer.addMeshHierarchy(0, 'quad', { parent });
  renderer.setTransformation(0, child, cell(1));
  expect(await ids()).toEqual([2, 3, 0, 0]);
  renderer.setTransformation(0, root, placed([1, 0, 0]));
  expect(await ids()).toEqual([0, 0, 2, 3]);
  renderer.setAppearance(0, root, { visible: false });
  expect(await ids()).toEqual([0, 0, 0, 0]);
});

test('removing a node takes its children along, and their ids start afresh', async () => {
  const { renderer, ids } = await strip();
  renderer.addMeshHierarchy(0, 'quad', { bake: cell(0), tint: [1, 0, 0, 1] });
  renderer.addMeshHierarchy(0, 'quad', { bake: cell(1) });
  renderer.addMeshHierarchy(0, 'quad', { bake: cell(2), parent: 0 });
  renderer.setTransformation(0, 0, placed([9, 0, 0]));
  renderer.removeNode(0, 0);
  expect(await ids()).toEqual([0, 2, 0, 0]);
  expect(renderer.sceneStats(0)).toEqual({ nodeCount: 1, drawCount: 1, drawBatchCount: 1 });
  expectError(() => renderer.setTransformation(0, 2, IDENTITY), 'invalid-argument', /live node of scene 0, not 2/);

  // A child with a lower id than its parent.
  expect(renderer.addMeshHierarchy(0, 'quad', { bake: cell(2), parent: 1 })).toBe(0);
  renderer.setTransformation(0, 1, placed([0.5, 0, 0]));
  expect(await ids()).toEqual([0, 0, 2, 1]);
  expect(pixel(await renderer.read(), 'color', 3, 0)).toEqual([255, 255, 255, 255]);
  renderer.clear(0);
  expect(await ids()).toEqual([0, 0, 0, 0]);
  expect(renderer.addEmptyNode(0)).toBe(0);
});

test('transformations() is live, from frame to frame', async () => {
  const { renderer, ids } = await strip();
  for (let count = 1; count <= 20; count++) {
    renderer.addMeshHierarchy(0, 'quad', { visible: count === 20 });
    expect(renderer.transformations(0)).toHaveLength(count * 16);
  }
  const matrices = renderer.transformations(0);
  for (const x of [3, 0]) {
    matrices.set(cell(x), 19 * 16);
    expect((await ids()).indexOf(20)).toBe(x);
  }
  renderer.setTransformation(0, 4, cell(1));
  expect(matrices[4 * 16 + 12]).toBe(-0.25);
});

test('transformations() is live after a reset to the same size', async () => {
  const { renderer, ids } = await strip();
  renderer.addEmptyNode(0);
  renderer.transformations(0);
  for (let i = 0; i < 40; i++) renderer.addEmptyNode(0);
  renderer.clear(0);
  renderer.addMeshHierarchy(0, 'quad');
  renderer.transformations(0).set(cell(2));
  expect(await ids()).toEqual([0, 0, 1, 0]);
});

test('a scene holds any number of nodes, at any depth', async () => {
  const { renderer, ids } = await strip();
  let parent: number | undefined;
  for (let i = 0; i < 100_000; i++)
    parent = renderer.addMeshHierarchy(0, 'quad', { parent, bake: cell(i < 99_999 ? 9 : 1) });
  expect(await ids()).toEqual([0, 100_000, 0, 0]);
  renderer.removeNode(0, 1);
  expect(renderer.sceneStats(0).nodeCount).toBe(1);
});

test('appearances change only what they name, and keep one batch', async () => {
  const { renderer } = await strip();
  await renderer.addFile(glb('painted', [{ ...quad, color: [1, 0.5, 1, 1], texture: solidPng([200, 200, 200, 255]) }]));
  await renderer.addTexture('other', solidPng([100, 40, 20, 255]));
  for (const x of [0, 1, 2, 3]) renderer.addMeshHierarchy(0, 'painted', { bake: cell(x) });
  renderer.setAppearance(0, 1, { tint: [0.5, 1, 0, 1] });
  renderer.setAppearance(0, 2, { texture: 'other' });
  renderer.setAppearance(0, 2, { tint: [2, 1, 1, 1] });
  renderer.setAppearance(0, 3, { color: [0.2, 0.4, 0.6, 1] });
  const expected = [200, 100, 200, 255, 100, 100, 0, 255, 200, 20, 20, 255, 51, 102, 153, 255];
  expectNear((await capture(renderer)).color, expected, 0);
  expect([renderer.sceneStats(0).drawBatchCount, renderer.stats().drawCalls]).toEqual([1, 1]);

  renderer.setAppearance(0, 2, { texture: null });
  renderer.setAppearance(0, 3, { color: null });
  expectError(
    () => renderer.setAppearance(0, 3, { visible: false, texture: 'none' }),
    'unknown-name',
    /"none".*"other"/,
  );
  expectNear((await capture(renderer)).color.subarray(8), [255, 100, 200, 255, 200, 100, 200, 255], 0);
});

test('each change to a scene shows in the very next frame', async () => {
  const { renderer } = await strip();
  await renderer.addFile(glb('white', [quad]));
  const reds = async () => Array.from((await capture(renderer)).color.filter((_, i) => i % 4 === 0));
  const parent = renderer.addEmptyNode(0);
  const child = renderer.addMeshHierarchy(0, 'white', { bake: cell(0), parent });
  expect(await reds()).toEqual([255, 0, 0, 0]);
  renderer.setAppearance(0, child, { tint: [0.2, 1, 1, 1] });
  expect(await reds()).toEqual([51, 0, 0, 0]);
  renderer.addMeshHierarchy(0, 'white', { bake: cell(2) });
  expect(await reds()).toEqual([51, 0, 255, 0]);
  renderer.setAppearance(0, parent, { visible: false });
  expect(await reds()).toEqual([0, 0, 255, 0]);
  renderer.setAppearance(0, parent, { visible: true });
  expect(await reds()).toEqual([51, 0, 255, 0]);
  renderer.removeNode(0, parent);
  expect(await reds()).toEqual([0, 0, 255, 0]);
  renderer.clear(0);
  expect(await reds()).toEqual([0, 0, 0, 0]);
});

test('a named texture of any size goes on an untextured mesh, upright', async () => {
  const { renderer } = await strip({ tileSize: [2, 2], sceneCount: 2 });
  const texels = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 9, 9, 9, 255];
  await renderer.addTexture('corners', png(2, 2, texels));
  renderer.addMeshHierarchy(0, 'quad', { texture: 'corners' });
  renderer.addMeshHierarchy(1, 'quad');
  expect([...(await capture(renderer)).color]).toEqual([...texels, ...Array(16).fill(255)]);
  await expect(renderer.addTexture('corners', solidPng([0, 0, 0, 0]))).rejects.toMatchObject({ code: 'name-in-use' });
});

test('the tree agrees with a plain map through any adds and removals', () => {
  const steps = fc.array(fc.record({ remove: fc.boolean(), pick: fc.nat(12) }), { maxLength: 80, size: 'max' });
  const property = fc.property(steps, (list) => {
    const tree = new NodeTree();
    const parents = new Map<number, number>();
    const isUnder = (node: number, root: number) =>
      node !== NONE && (node === root || isUnder(parents.get(node), root));
    for (const { remove, pick } of list) {
      if (remove && parents.has(pick)) {
        const doomed = [...parents.keys()].filter((node) => isUnder(node, pick));
        expect(new Set(tree.remove(pick))).toEqual(new Set(doomed));
        for (const node of doomed) parents.delete(node);
      } else {
        const parent = parents.has(pick) ? pick : NONE;
        const lowest = Array.from({ length: 99 }, (_, id) => id).find((id) => !parents.has(id));
        expect(tree.add(parent)).toBe(lowest);
        parents.set(lowest, parent);
      }
    }
    expect(tree.count).toBe(parents.size);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
