import { AFFINE, invertAffine, transformVector } from '../../math/affine.js';
import type { Extent } from '../../math/box.js';
import type { Camera } from '../view/camera.js';
import type { TileGrid } from '../view/tile-grid.js';
import { depthSignOf, unproject } from '../view/unproject.js';

/** A camera's frustum in world space. Depth is the distance along the view axis. */
export class ViewFrustum {
  /** Affine. */
  readonly toWorld = new Float64Array(AFFINE);
  /** What turns a z of view space into a depth. */
  depthSign = -1;
  perspective = false;
  /** The depths that `measure` found. */
  nearest = 0;
  farthest = 0;
  /** Each of the four edges is its point at depth 0, and its step for a unit of depth. */
  private readonly origins = Array.from({ length: 4 }, () => new Float64Array(3));
  private readonly steps = Array.from({ length: 4 }, () => new Float64Array(3));
  /** For the low and the high side of each axis: the least of the origins and of the steps, seen from that side. */
  private readonly sides = new Float64Array(12);
  private readonly point = new Float64Array(3);
  private camera!: Camera;
  private focalLength = 1;

  constructor(private readonly grid: TileGrid) {}

  set(camera: Camera): void {
    const { projection, views, at } = camera;
    const { origins, steps, sides, toWorld } = this;
    this.camera = camera;
    this.perspective = projection.perspective;
    this.focalLength = projection.focalLength(this.grid);
    this.depthSign = depthSignOf(projection.rows);
    invertAffine(toWorld, views, at);
    sides.fill(Infinity);
    for (let edge = 0; edge < 4; edge++) {
      const [x, y] = [edge & 1 ? 1 : -1, edge & 2 ? 1 : -1];
      unproject(origins[edge], projection.rows, x, y, 0, 1);
      unproject(steps[edge], projection.rows, x, y, this.depthSign, 0);
      transformVector(origins[edge], toWorld, 0, origins[edge], 1);
      transformVector(steps[edge], toWorld, 0, steps[edge], 0);
      for (let side = 0; side < 6; side++) {
        const sign = side & 1 ? -1 : 1;
        sides[2 * side] = Math.min(sides[2 * side], sign * origins[edge][side >> 1]);
        sides[2 * side + 1] = Math.min(sides[2 * side + 1], sign * steps[edge][side >> 1]);
      }
    }
  }

  /** The width of a pixel at a depth. */
  pixelSize(depth: number): number {
    const { rows } = this.camera.projection;
    return Math.abs(rows[14] * this.depthSign * depth + rows[15]) / this.focalLength;
  }

  depthOfCenter({ min, max }: Extent): number {
    const { views, at } = this.camera;
    let z = views[at + 11];
    for (let axis = 0; axis < 3; axis++) z += (views[at + 8 + axis] * (min[axis] + max[axis])) / 2;
    return this.depthSign * z;
  }

  /** Finds the depths between which the frustum may meet a region, and returns false where it misses. */
  measure({ min, max }: Extent): boolean {
    const { sides, depthSign } = this;
    const { views, at, projection } = this.camera;
    let nearest = depthSign * views[at + 11];
    let farthest = nearest;
    for (let axis = 0; axis < 3; axis++) {
      const along = depthSign * views[at + 8 + axis];
      nearest += along * (along > 0 ? min[axis] : max[axis]);
      farthest += along * (along > 0 ? max[axis] : min[axis]);
    }
    for (let side = 0; side < 6; side++) {
      // The frustum's cross-section must reach past this face of the region.
      const room = (side & 1 ? -min[side >> 1] : max[side >> 1]) - sides[2 * side];
      const step = sides[2 * side + 1];
      if (step > 0) farthest = Math.min(farthest, room / step);
      else if (step < 0) nearest = Math.max(nearest, room / step);
      else if (room < 0) return false;
    }
    const { rows } = projection;
    if (this.perspective) nearest = Math.max(nearest, -rows[15] / Math.abs(rows[14]));
    const hasFarPlane = rows[8] === 0 && rows[9] === 0 && rows[10] * depthSign < 0;
    if (hasFarPlane) farthest = Math.min(farthest, -rows[11] / (rows[10] * depthSign));
    this.nearest = nearest;
    this.farthest = farthest;
    return nearest <= farthest;
  }

  /** Sets `out` around the part between two depths: in world space, or where an affine transform takes that. */
  bound(out: Extent, nearest: number, farthest: number, transform?: Float64Array): void {
    const { point, origins, steps } = this;
    out.reset();
    for (let corner = 0; corner < 8; corner++) {
      const depth = corner & 4 ? farthest : nearest;
      for (let axis = 0; axis < 3; axis++) point[axis] = origins[corner & 3][axis] + depth * steps[corner & 3][axis];
      if (transform) transformVector(point, transform, 0, point, 1);
      out.addPoint(point, 0);
    }
  }
}
