import type { Document, Node, Skin } from '@gltf-transform/core';
import { MathUtils, Matrix4 } from 'three';
import type { Joint } from './arm.js';

/** How far a joint's influence fades, to either side of it, in metres. */
const BLEND = 0.09;

/** Hangs the chain of joints beneath `root`. */
export function createSkin(document: Document, root: Node, joints: Joint[]): Skin {
  const inverseBinds = joints.flatMap(({ height }) => new Matrix4().makeTranslation(0, -height, 0).toArray());
  const accessor = document.createAccessor().setType('MAT4').setArray(new Float32Array(inverseBinds));
  const skin = document.createSkin().setInverseBindMatrices(accessor);
  let parent = root;
  for (const [index, { name, height, bend }] of joints.entries()) {
    const halfAngle = MathUtils.degToRad(bend) / 2;
    const node = document
      .createNode(name)
      .setTranslation([0, height - (joints[index - 1]?.height ?? 0), 0])
      .setRotation([Math.fround(Math.sin(halfAngle)), 0, 0, Math.fround(Math.cos(halfAngle))]);
    parent.addChild(node);
    skin.addJoint(node);
    parent = node;
  }
  return skin;
}

/** Binds each vertex, by its height, to the joint below it, and near a joint to both sides. */
export function bindVertices(
  positions: Float32Array,
  joints: Joint[],
): { indices: Uint8Array<ArrayBuffer>; weights: Float32Array<ArrayBuffer> } {
  const count = positions.length / 3;
  const indices = new Uint8Array(4 * count);
  const weights = new Float32Array(4 * count);
  for (let vertex = 0; vertex < count; vertex++) {
    const y = positions[3 * vertex + 1];
    const upper = Math.max(
      1,
      joints.findLastIndex(({ height }) => y > height - BLEND),
    );
    const share = MathUtils.smoothstep(y, joints[upper].height - BLEND, joints[upper].height + BLEND);
    // glTF wants joint 0 wherever a weight is 0.
    indices.set([share < 1 ? upper - 1 : 0, share > 0 ? upper : 0], 4 * vertex);
    weights.set([1 - share, share], 4 * vertex);
  }
  return { indices, weights };
}
