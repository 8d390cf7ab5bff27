import { mat4 } from 'gl-matrix';
import type { ClipDepth, Mat4 } from '../api/types.js';
import { AFFINE, copyAffine } from '../math/affine.js';
import type { TileGrid } from './tile-grid.js';

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** Offsets in `Camera.values`. */
export const VIEW = 0;
export const PROJECTION = AFFINE;

/**
 * A view and a projection, as rows of doubles. Whatever convention came in, depth goes out reversed, from 1 at the
 * near plane to 0 at the far one: with a float depth buffer, that gives the same relative precision at any distance.
 */
export class Camera {
  readonly values = new Float64Array(AFFINE + 16);
  private readonly projection = this.values.subarray(PROJECTION);

  constructor(clipDepth: ClipDepth) {
    this.set(IDENTITY, IDENTITY, clipDepth);
  }

  get perspective(): boolean {
    const { values } = this;
    return values[PROJECTION + 12] !== 0 || values[PROJECTION + 13] !== 0 || values[PROJECTION + 14] !== 0;
  }

  /** -1 where the projection mirrors the picture, else 1. */
  get handedness(): number {
    const { values } = this;
    return values[PROJECTION] * values[PROJECTION + 5] - values[PROJECTION + 1] * values[PROJECTION + 4] < 0 ? -1 : 1;
  }

  /** Whether the faces that count as front ones are those turned to the camera. An identity projection looks from behind. */
  get seesFronts(): boolean {
    return mat4.determinant(this.projection) * this.handedness > 0;
  }

  /** The greater of the two, in pixels. */
  focalLength({ tileWidth, tileHeight }: TileGrid): number {
    const { values } = this;
    return Math.max(Math.abs(values[PROJECTION]) * tileWidth, Math.abs(values[PROJECTION + 5]) * tileHeight) / 2;
  }

  set(projection: Mat4, view: Mat4, clipDepth: ClipDepth): void {
    const { values } = this;
    copyAffine(values, VIEW, view, 0);
    const reversedAlready = projection[11] !== 0 && projection[15] === 0 && projection[14] > 0;
    for (let column = 0; column < 4; column++) {
      const z = projection[column * 4 + 2];
      const w = projection[column * 4 + 3];
      const zeroToOne = clipDepth === 'zero-to-one' ? z : (z + w) / 2;
      values[PROJECTION + column] = projection[column * 4];
      values[PROJECTION + 4 + column] = projection[column * 4 + 1];
      values[PROJECTION + 8 + column] = reversedAlready ? zeroToOne : w - zeroToOne;
      values[PROJECTION + 12 + column] = w;
    }
  }
}
