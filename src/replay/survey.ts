// Facts about a whole recording, for the command and the viewer.
import { vec3 } from 'gl-matrix';
import type { Bounds } from '../api/types.js';
import type { Keyframe } from './keyframe.js';
import type { Player } from './player.js';

/** The box around the overviews of `sampleCount` evenly spaced keyframes. It leaves the player at the last one. */
export async function surveyBounds(player: Player, sampleCount: number): Promise<Bounds> {
  let bounds: Bounds | undefined;
  for (let sample = 0; sample < sampleCount; sample++) {
    await player.seek(Math.round((sample * (player.keyframeCount - 1)) / (sampleCount - 1)));
    const now = player.overviewBounds();
    if (!now) continue;
    bounds ??= now;
    vec3.min(bounds.min, bounds.min, now.min);
    vec3.max(bounds.max, bounds.max, now.max);
  }
  return bounds ?? { min: [0, 0, 0], max: [0, 0, 0] };
}

/** The names of the user transforms, each once, in the order of their first appearance. */
export function userTransformNames(keyframes: readonly Keyframe[]): string[] {
  return [...new Set(keyframes.flatMap(({ userTransforms }) => userTransforms?.map(({ name }) => name) ?? []))];
}
