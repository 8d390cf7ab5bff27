/** The part of a step that moves nodes: by matrices, or by positions and quaternions. */
import * as v from 'valibot';
import type { Renderer } from '../../index.js';
import { firstNonFinite, refuse } from './methods.js';
import { Floats, Indices } from './parse.js';

export const NodePoses = v.strictObject({
  /** 16 numbers a pose. All arrays of poses hold one scene's after another's. */
  transformations: v.optional(Floats),
  /** 3 numbers a pose. Without them, translations stay. */
  positions: v.optional(Floats),
  /** 4 numbers a pose, of any length but 0. They replace rotation and scale. Without them, those stay. */
  quaternions: v.optional(Floats),
  quaternionOrder: v.optional(v.string()),
  /** How many poses each scene has. Default: equal shares. */
  nodeCounts: v.optional(Indices),
  /** The node of each pose. Default: each scene's from 0 up. */
  nodes: v.optional(Indices),
});
type NodePoses = v.InferOutput<typeof NodePoses>;

const WIDTHS = { transformations: 16, positions: 3, quaternions: 4, nodes: 1 };

/** Checks all the poses, and returns the function that sets them. */
export function checkNodePoses(poses: NodePoses, scenes: Uint32Array, renderer: Renderer): () => void {
  const { transformations, positions, quaternions, quaternionOrder, nodes } = poses;
  if (transformations && (positions || quaternions)) refuse('Give transformations, or positions and quaternions.');
  if (quaternions) checkQuaternions(quaternions, quaternionOrder);
  const nodeCounts = checkCounts(poses, scenes);

  let pose = 0;
  nodeCounts.forEach((count, index) => {
    const available = count && renderer.transformations(scenes[index]).length / 16;
    if (!nodes && count > available) {
      refuse(`scene ${scenes[index]} got ${count} poses and has ${available} nodes. Add the nodes first.`);
    }
    for (const end = pose + count; nodes && pose < end; pose++) {
      if (nodes[pose] >= available) refuse(`scene ${scenes[index]} has no node ${nodes[pose]}. Add the node first.`);
    }
  });

  return () => {
    let first = 0;
    for (let index = 0; index < scenes.length; first += nodeCounts[index++]) {
      const count = nodeCounts[index];
      if (count === 0) continue;
      const matrices = renderer.transformations(scenes[index]);
      if (transformations && !nodes) {
        matrices.set(transformations.subarray(16 * first, 16 * (first + count)));
        continue;
      }
      for (let pose = first; pose < first + count; pose++) {
        const at = 16 * (nodes ? nodes[pose] : pose - first);
        if (transformations) for (let i = 0; i < 16; i++) matrices[at + i] = transformations[16 * pose + i];
        if (positions) for (let i = 0; i < 3; i++) matrices[at + 12 + i] = positions[3 * pose + i];
        if (quaternions) writeRotation(matrices, at, quaternions, 4 * pose, quaternionOrder === 'wxyz');
      }
    }
  };
}

/** Returns how many poses each scene has. */
function checkCounts(poses: NodePoses, scenes: Uint32Array): Uint32Array {
  const given = (Object.keys(WIDTHS) as (keyof typeof WIDTHS)[]).flatMap((name) => {
    const values = poses[name];
    return values ? { name, values, count: values.length / WIDTHS[name] } : [];
  });
  const nodeCounts = poses.nodeCounts ?? new Uint32Array(scenes.length).fill((given[0]?.count ?? 0) / scenes.length);
  if (nodeCounts.length !== scenes.length) {
    refuse(`Poses are given for ${nodeCounts.length} scenes, and the step has ${scenes.length}. Give one set each.`);
  }
  const total = nodeCounts.reduce((sum, count) => sum + count, 0);
  if (given.length === 0 && total > 0) refuse('nodeCounts came without poses.');
  for (const { name, values, count } of given) {
    if (count !== total) refuse(`${name} holds ${count} poses, which is not what the scenes share. Check nodeCounts.`);
    const bad = firstNonFinite(values);
    if (bad >= 0)
      refuse(`Pose ${Math.floor(bad / WIDTHS[name])} of ${name} holds ${values[bad]}. Give finite numbers.`);
  }
  return nodeCounts;
}

function checkQuaternions(quaternions: ArrayLike<number>, order: string | undefined): void {
  if (order !== 'wxyz' && order !== 'xyzw') {
    refuse('Simulators differ, so quaternionOrder must be stated: "wxyz" (MuJoCo) or "xyzw" (SciPy, PyBullet, ROS).');
  }
  for (let at = 0; at < quaternions.length; at += 4) {
    const lengthSquared =
      quaternions[at] ** 2 + quaternions[at + 1] ** 2 + quaternions[at + 2] ** 2 + quaternions[at + 3] ** 2;
    if (lengthSquared < 1e-30) refuse(`Quaternion ${at / 4} is all zeros, which is no rotation.`);
  }
}

/** Writes the upper 3x3 of the matrix at `at`. Dividing by the squared length normalises the quaternion. */
function writeRotation(out: Float32Array, at: number, values: ArrayLike<number>, from: number, wFirst: boolean): void {
  const w = values[wFirst ? from : from + 3];
  const x = values[wFirst ? from + 1 : from];
  const y = values[wFirst ? from + 2 : from + 1];
  const z = values[wFirst ? from + 3 : from + 2];
  const s = 2 / (w * w + x * x + y * y + z * z);
  out[at] = 1 - s * (y * y + z * z);
  out[at + 1] = s * (x * y + w * z);
  out[at + 2] = s * (x * z - w * y);
  out[at + 4] = s * (x * y - w * z);
  out[at + 5] = 1 - s * (x * x + z * z);
  out[at + 6] = s * (y * z + w * x);
  out[at + 8] = s * (x * z + w * y);
  out[at + 9] = s * (y * z - w * x);
  out[at + 10] = 1 - s * (x * x + y * y);
}
