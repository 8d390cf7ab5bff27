import { light, projection, uprightView } from './placement.js';
import { terrain } from './terrain.js';
import type { Workload } from './types.js';

/** Vertices along an edge. */
export const clothSide = 33;

const { positions: restPositions, indices } = terrain(2 * (clothSide - 1) ** 2, 0);

export const clothIndices = indices;

/** A sheet that hangs before the camera, with a wave running through it. */
export function clothPositions(scene: number, frame: number, out: Float32Array = restPositions.slice()): Float32Array {
  for (let at = 0; at < out.length; at += 3) {
    out[at + 2] = 0.1 * (1 - out[at + 1]) * Math.sin(4 * out[at] + 2 * out[at + 1] + scene + frame / 4);
  }
  return out;
}

/** Scenes with only a light and a camera, to which the cloths are added. */
export const clothStage: Workload = {
  tileSize: [64, 64],
  tileCount: [16, 16],
  assets: {},
  projection,
  light,
  objects: () => [],
  place() {},
  view: (scene, frame, out) => uprightView(out, 0, 0, 1.5, Math.sin(scene + frame / 10) / 20),
};
