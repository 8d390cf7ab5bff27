import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { capture, expectNear, IDENTITY, placed, testRenderer } from '../support/gpu.js';
import { SQUARE } from '../support/meshes.js';

const PROJECTION = mat4.perspective([], 1, 1, 0.1, 100);

/** A wall at x = -10 that faces +X, and a camera 1 m ahead of a hand, on an arm that is turned to face the wall. */
async function stage() {
  const renderer = await testRenderer({ tileSize: [1, 1], outputs: ['depth'] });
  await renderer.addMesh('wall', SQUARE);
  const facing = (x: number) => mat4.rotateY([], placed([x, 0, 0]), Math.PI / 2);
  const addWall = () => renderer.setTransformation(0, renderer.addMeshHierarchy(0, 'wall'), facing(-10));
  const arm = renderer.addEmptyNode(0);
  const hand = renderer.addEmptyNode(0, { parent: arm });
  addWall();
  renderer.setTransformation(0, arm, facing(0));
  renderer.setTransformation(0, hand, placed([0, 0, -2]));
  renderer.updateCamera(0, PROJECTION, placed([0, 0, 1]), { node: hand });
  const expectDepth = async (depth: number) => expectNear((await capture(renderer)).depth, [depth], 1e-3);
  return { renderer, arm, hand, addWall, expectDepth };
}

test('a camera follows its node, the parents of that, and live transformations', async () => {
  const { renderer, arm, hand, expectDepth } = await stage();
  await expectDepth(7);
  renderer.transformations(0)[arm * 16 + 12] = 5;
  await expectDepth(12);
  renderer.setTransformation(0, hand, IDENTITY);
  await expectDepth(14);
  renderer.setTransformation(0, hand, placed([0, 0, 0], 0));
  await expectDepth(0);
  renderer.updateCamera(0, PROJECTION, mat4.lookAt([], [-7, 0, 0], [-10, 0, 0], [0, 1, 0]));
  await expectDepth(3);
});

test.each(['removeNode', 'clear'])('after %s a camera stays where it was, whoever takes the id', async (method) => {
  const { renderer, arm, addWall, expectDepth } = await stage();
  renderer.transformations(0)[arm * 16 + 12] = 1;
  renderer[method](0, arm);
  expect([renderer.addEmptyNode(0), renderer.addEmptyNode(0)]).toEqual([0, 1]);
  addWall();
  await expectDepth(8);
});
