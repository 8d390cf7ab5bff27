import { mat4, vec3 } from 'gl-matrix';
import type { Bounds } from '../../index.js';
import { type Camera, sphereAround } from './orbit.js';

/**
 * `present` shades depth for a room: 4 m is half as bright as 0. This camera takes the same picture, but measures from
 * just before the ground's rim in units of the model's size, so that a screw and a city both span that range.
 */
export function withDepthContrast({ projection, view }: Camera, bounds: Bounds): Camera {
  const { centre, radius } = sphereAround(bounds);
  const distance = -vec3.transformMat4([], centre, Array.from(view))[2];
  const start = Math.max(0, distance - 1.8 * radius);
  const scale = 10 / Math.max(distance + 1.8 * radius - start, radius);
  const remap = mat4.fromScaling([], [scale, scale, scale]);
  mat4.translate(remap, remap, [0, 0, start]);
  return {
    projection: mat4.multiply([], Array.from(projection), mat4.invert([], remap) as mat4),
    view: mat4.multiply([], remap, Array.from(view)),
  };
}
