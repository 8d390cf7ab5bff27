import { invertAffine } from '../../math/affine.js';
import type { Camera } from '../view/camera.js';

/** Sets the affine transform that takes a view's directions to those of a map that is turned about +Y. */
export function viewToMap(out: Float64Array, { views, at }: Camera, mapRotation: number): void {
  invertAffine(out, views, at);
  const cosine = Math.cos(mapRotation);
  const sine = Math.sin(mapRotation);
  for (let column = 0; column < 3; column++) {
    const x = out[column];
    const z = out[8 + column];
    out[column] = cosine * x - sine * z;
    out[8 + column] = sine * x + cosine * z;
  }
}
