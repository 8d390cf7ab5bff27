import { mat4, vec4 } from 'gl-matrix';
import type { Mat4 } from '../../index.js';

/**
 * A perspective projection that shows nothing above `height`: its near plane is that horizontal plane, and it has no
 * far one. A camera that is not above the plane keeps its projection.
 */
export function cutAbove(height: number, projection: Mat4, view: Mat4): Mat4 {
  const viewToWorld = mat4.invert([], Array.from(view)) as mat4;
  // In view space, and positive beneath the cut. Its last number is its value at the eye.
  const plane = vec4.transformMat4([], [0, -1, 0, height], mat4.transpose([], viewToWorld));
  if (plane[3] >= 0) return projection;
  // No point in view is further from the eye than its depth times this, so none reaches the far plane.
  const longestRay = Math.hypot(1, 1 / projection[0], 1 / projection[5]);
  const cut = Float64Array.from(projection);
  for (let column = 0; column < 4; column++) {
    cut[column * 4 + 2] = (2 * plane[column]) / longestRay - cut[column * 4 + 3];
  }
  return cut;
}
