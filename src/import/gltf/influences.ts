import type { Components } from './accessors.js';

/** One `JOINTS_n` and its `WEIGHTS_n`, four values a vertex. */
export interface InfluenceSet {
  joints: Components;
  weights: Float32Array;
}

export interface Influences {
  joints: Uint16Array;
  weights: Float32Array;
  /** How many joints a skin must have for these. */
  jointCount: number;
}

/** Keeps the four strongest joints of each vertex, with weights that sum to 1. */
export function strongestInfluences(sets: InfluenceSet[], vertexCount: number): Influences {
  const joints = new Uint16Array(4 * vertexCount);
  const weights = new Float32Array(4 * vertexCount);
  let jointCount = 1;
  for (let at = 0; at < joints.length; at += 4) {
    for (const set of sets) {
      for (let from = at; from < at + 4; from++) {
        let weakest = at;
        for (let slot = at + 1; slot < at + 4; slot++) if (weights[slot] < weights[weakest]) weakest = slot;
        // This also passes over the joints that have no weight, whose indices are often arbitrary.
        if (set.weights[from] <= weights[weakest]) continue;
        weights[weakest] = set.weights[from];
        joints[weakest] = set.joints[from];
        jointCount = Math.max(jointCount, joints[weakest] + 1);
      }
    }
    const sum = weights[at] + weights[at + 1] + weights[at + 2] + weights[at + 3];
    if (sum === 0) weights[at] = 1;
    else for (let slot = at; slot < at + 4; slot++) weights[slot] /= sum;
  }
  return { joints, weights, jointCount };
}
