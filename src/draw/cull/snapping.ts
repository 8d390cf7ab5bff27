/**
 * A rasteriser snaps a triangle's corners to as little as 1/16 pixel. A corner that is n times as far away as the part
 * of the triangle in view moves that part n times as much: things sink into a floor, and its texture slides. In the
 * end all corners land on the horizon and the floor is gone. This file tells how much a mesh would suffer.
 */
import type { LargeTriangles } from '../../assets/mesh.js';
import { transformVector } from '../../math/affine.js';
import { distanceToTriangle, longestEdge } from '../../math/triangle.js';
import type { Projection } from '../view/projection.js';

export enum Remedy {
  None,
  /** The rasteriser still finds the right pixels, and the shader finds the right point for each. */
  Unsnap,
  Trace,
}

/** An edge this many times its distance moves by 1/16 pixel. */
const UNSNAP_RATIO = 2;
const SNAP_PIXELS = 1 / 32;
/** Past this ratio, derivatives have too few digits left to unsnap by. */
const MAX_UNSNAP_RATIO = 128;
/**
 * Triangles past the end of the list are taken to touch the near plane, which few do. So they are traced only from the
 * ratio at which they would really vanish, or a house would be traced for its near plane alone.
 */
const UNLISTED_MARGIN = 8;
/** An orthographic view is limited only by the precision of floats, at an edge of about this many pixels. */
const MAX_ORTHOGRAPHIC_PIXELS = 2 ** 17;

/** A triangle's corners in view space, and then the eye. */
const points = new Float32Array(12);
const corner = new Float64Array(3);

/** The limits for one projection, as ratios of an edge's length to its clip w. */
export class SnappingLimits {
  /** Shorter edges need no remedy. */
  longEdge = 0;
  private tracedEdge = 0;
  private nearW = 0;
  private perspective = false;

  /** @param focalLength In pixels, as is `lodError`. */
  set({ perspective, nearW }: Projection, focalLength: number, lodError: number): void {
    this.perspective = perspective;
    this.nearW = nearW;
    // At twice the focal length a triangle projects to half a pixel, which snapping cannot yet turn over.
    this.tracedEdge = perspective ? Math.min(2 * focalLength, MAX_UNSNAP_RATIO) : MAX_ORTHOGRAPHIC_PIXELS / focalLength;
    this.longEdge = Math.min(this.tracedEdge, perspective ? UNSNAP_RATIO + lodError / SNAP_PIXELS : Infinity);
  }

  /**
   * @param modelView Affine.
   * @param nearest The least clip w of what is in view of the mesh.
   * @param atNearPlane Only a triangle that reaches behind the camera can vanish.
   */
  remedyFor(large: LargeTriangles, modelView: Float64Array, nearest: number, atNearPlane: boolean): Remedy {
    if (!this.perspective) return Remedy.Trace;
    const least = Math.max(nearest, this.nearW);
    const stretch = longestAxis(modelView);
    const count = large.edges.length - 1;
    let remedy = Remedy.None;
    for (let i = 0; i <= count; i++) {
      const bound = (large.edges[i] * stretch) / least;
      if (bound <= (remedy === Remedy.None ? this.longEdge : this.tracedEdge)) break;
      const ratio = i < count ? edgeOverDistance(large.corners, i * 9, modelView, least) : bound;
      const reachesBehind = i < count ? Math.max(points[2], points[5], points[8]) > -this.nearW : atNearPlane;
      if (ratio > this.tracedEdge * (i < count ? 1 : UNLISTED_MARGIN) && reachesBehind) return Remedy.Trace;
      if (ratio > this.longEdge) remedy = Remedy.Unsnap;
    }
    return remedy;
  }
}

function longestAxis(m: Float64Array): number {
  let most = 0;
  for (let i = 0; i < 3; i++) most = Math.max(most, m[i] ** 2 + m[i + 4] ** 2 + m[i + 8] ** 2);
  return Math.sqrt(most);
}

/** Leaves the triangle's corners in `points`. */
function edgeOverDistance(triangles: Float32Array, at: number, modelView: Float64Array, least: number): number {
  for (let first = 0; first < 9; first += 3) {
    for (let axis = 0; axis < 3; axis++) corner[axis] = triangles[at + first + axis];
    transformVector(corner, modelView, 0, corner, 1);
    for (let axis = 0; axis < 3; axis++) points[first + axis] = corner[axis];
  }
  if (Math.min(points[2], points[5], points[8]) > 0) return 0;
  return longestEdge(points, 0, 1, 2) / Math.max(least, distanceToTriangle(points, 3, 0, 1, 2));
}
