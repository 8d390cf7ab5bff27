import { ManyviewError } from '../../api/errors.js';
import { projectionFromIntrinsics } from '../../api/intrinsics.js';
import { depthAlongRay, lensRays } from '../../api/lens-rays.js';
import type { Lens } from '../../api/types.js';
import { Projection } from '../../draw/view/projection.js';
import { alongRow, faceOf, fitFaces, onPlane, type Rotation } from './face-fit.js';

/** Texels around a face. The resampler reads two past each of the four texels around a ray. */
const MARGIN = 3;

export interface Face {
  readonly rotation: Rotation;
  readonly projection: Projection;
}

/** All that follows from a lens and a tile size. */
export interface LensPlan {
  readonly faces: Face[];
  readonly faceSize: [width: number, height: number];
  /**
   * Four numbers a pixel: where its ray meets its face, in texels; that face, or -1 outside the lens's field; and the
   * lens's depth for each metre of the face's.
   */
  readonly table: Float32Array<ArrayBuffer>;
}

/** @param maxSide Of the texture that must hold all faces. A lens that needs more is drawn coarser. */
export function planLens(lens: Lens, [width, height]: readonly [number, number], maxSide: number): LensPlan {
  const rays = lensRays(lens, width, height);
  const { faces, size } = fitFaces({ lens, width, height, rays });
  if (faces.length === 0) {
    throw new ManyviewError('invalid-argument', "No pixel lies in the lens's field. Check cx and cy against tileSize.");
  }
  const maxInner = Math.floor(maxSide / Math.ceil(Math.sqrt(faces.length))) - 2 * MARGIN;
  const inner = size.map((side) => Math.min(side, maxInner));
  const fitted = faces.map(({ min, max }) => {
    // A picture one pixel wide has no extent to spread over the face.
    const focal = inner.map((side, axis) => side / Math.max(max[axis] - min[axis], 1e-3));
    const [cx, cy] = [MARGIN - 0.5 - min[0] * focal[0], MARGIN - 0.5 + max[1] * focal[1]];
    return { fx: focal[0], fy: focal[1], cx, cy, near: lens.near, far: 0 };
  });

  const table = new Float32Array(width * height * 4);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const index = faceOf(faces, rays, pixel);
    table[pixel * 4 + 2] = index;
    if (index < 0) continue;
    const { rotation } = faces[index];
    const camera = fitted[index];
    const scale = depthAlongRay(lens, rays[pixel * 3 + 2]) / -alongRow(rotation, 2, rays, pixel);
    table[pixel * 4] = camera.cx + camera.fx * onPlane(rotation, 0, rays, pixel);
    table[pixel * 4 + 1] = camera.cy - camera.fy * onPlane(rotation, 1, rays, pixel);
    table[pixel * 4 + 3] = scale;
    // The face's flat clipping planes must keep all that the lens's curved ones do.
    camera.near = Math.min(camera.near, lens.near / scale);
    camera.far = Math.max(camera.far, lens.far / scale);
  }

  const faceSize: LensPlan['faceSize'] = [inner[0] + 2 * MARGIN, inner[1] + 2 * MARGIN];
  const project = (camera: (typeof fitted)[number]): Projection =>
    new Projection().set(
      projectionFromIntrinsics({ ...camera, width: faceSize[0], height: faceSize[1] }),
      'negative-one-to-one',
    );
  return { faces: faces.map(({ rotation }, i) => ({ rotation, projection: project(fitted[i]) })), faceSize, table };
}
