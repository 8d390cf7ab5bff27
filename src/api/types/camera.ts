import type { ClipDepth, Mat4 } from './basics.js';

export interface CameraOptions {
  /** The camera rides on this node: the view matrix is from the node's space, and follows the node. If that is removed, the camera stays where it was. */
  node?: number;
}

/** OpenCV's pinhole model: y runs down, and (0, 0) is the centre of the top-left pixel. */
export interface Intrinsics {
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  width: number;
  height: number;
  near: number;
  /** May be `Infinity`. */
  far: number;
  clipDepth?: ClipDepth;
}

/** Focal lengths and principal point, in the pixel coordinates of `Intrinsics`. */
type Calibration = Pick<Intrinsics, 'fx' | 'fy' | 'cx' | 'cy'>;

/** A camera model that no matrix expresses. `near` and `far` bound what its `depth` measures. */
export type Lens = Pick<Intrinsics, 'near' | 'far'> &
  (
    | (Calibration & {
        model: 'opencv';
        /** k1, k2, p1, p2[, k3[, k4, k5, k6]]. */
        distortion: readonly number[];
      })
    | (Calibration & {
        model: 'fisheye';
        /** k1 to k4 of OpenCV's fisheye model. The field may pass 180 degrees. */
        distortion: readonly number[];
      })
    | (Calibration & { model: 'double-sphere'; xi: number; alpha: number })
    | {
        /** -Z in the middle, +X to its right, +Y at the top. */
        model: 'equirectangular';
      }
  );

export interface PointOptions {
  /** The camera's view matrix. With it, points are in the world's space. */
  view?: Mat4;
}
