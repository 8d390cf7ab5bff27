import { AFFINE } from '../../math/affine.js';
import type { Extent } from '../../math/box.js';
import type { Camera } from '../view/camera.js';
import { Projection } from '../view/projection.js';

/** Texels kept free around the casters, for the filter to read and for snapping to move into. */
const BORDER = 4;
/** Texels of depth kept behind the receivers, so that the filter finds them whole where they slope. */
const DEPTH_BORDER = 32;
/** Texels come in this many sizes to a doubling. */
const SIZES_PER_OCTAVE = 8;
/** The pixels that a texel spans where a map has more triangles than texels: those are traced, at a cost by the texel. */
const DENSE_TEXEL = 1.4;

/** The camera of one shadow map. Its z axis points at the light. */
export class ShadowCamera implements Camera {
  readonly views = new Float64Array(AFFINE);
  readonly at = 0;
  readonly projection = new Projection();
  /** The change in stored depth over the width of a texel, at a clip w of 1. */
  texelDepth = 0;

  /** @param size The side of a map, in texels. */
  constructor(readonly size: number) {}

  /** The width of the texels with which a map just holds an extent. */
  texelFor({ min, max }: Extent): number {
    return Math.max(max[0] - min[0], max[1] - min[1]) / (this.size - 2 * BORDER);
  }

  isDense(triangles: number): boolean {
    return triangles > this.size ** 2;
  }

  /** The least width of a texel that pays, among casters that are seen with pixels of some width. */
  finestTexel(triangles: number, pixel: number): number {
    return this.isDense(triangles) ? DENSE_TEXEL * pixel : 0;
  }

  /** @param axes From `aim`. @param extent In their space. */
  setOrthographic(axes: Float64Array, extent: Extent, finestTexel: number): boolean {
    const { views, size } = this;
    const { rows } = this.projection;
    const texel = this.roundedTexel(extent, finestTexel);
    const farthest = extent.min[2] - DEPTH_BORDER * texel;
    const range = extent.max[2] + texel - farthest;
    views.set(axes);
    views[3] = -snappedCenter(extent, 0, texel);
    views[7] = -snappedCenter(extent, 1, texel);
    views[11] = -farthest;
    rows.fill(0);
    rows[0] = rows[5] = 2 / (size * texel);
    rows[10] = 1 / range;
    rows[15] = 1;
    return this.finish(texel / range);
  }

  /** @param view From `aim`, moved to the light. @param extent Of x and y at a distance of 1. */
  setPerspective(view: Float64Array, extent: Extent, finestTexel: number, near: number): boolean {
    const { rows } = this.projection;
    const texel = this.roundedTexel(extent, finestTexel);
    this.views.set(view);
    rows.fill(0);
    rows[0] = rows[5] = 2 / (this.size * texel);
    rows[2] = rows[0] * snappedCenter(extent, 0, texel);
    rows[6] = rows[0] * snappedCenter(extent, 1, texel);
    rows[11] = near;
    rows[14] = -1;
    return this.finish(texel * near);
  }

  /** Texels that keep their size and their places from frame to frame keep the edges of still shadows from crawling. */
  private roundedTexel(extent: Extent, finestTexel: number): number {
    const texel = Math.max(this.texelFor(extent), finestTexel);
    return 2 ** (Math.ceil(Math.log2(texel) * SIZES_PER_OCTAVE) / SIZES_PER_OCTAVE);
  }

  /** Returns false where the map would be of no use. */
  private finish(texelDepth: number): boolean {
    this.texelDepth = texelDepth;
    this.projection.derive();
    return texelDepth > 0 && texelDepth < Infinity;
  }
}

function snappedCenter({ min, max }: Extent, axis: number, texel: number): number {
  return Math.round((min[axis] + max[axis]) / 2 / texel) * texel;
}

/** Sets an affine rotation whose z is a unit vector. Its other axes follow the world's, whichever way the viewer turns. */
export function aim(out: Float64Array, x: number, y: number, z: number): void {
  // The shortest turn from the nearer pole of Y.
  const pole = y < 0 ? -1 : 1;
  const bend = 1 / (1 + pole * y);
  out.fill(0);
  out[0] = 1 - x * x * bend;
  out[1] = -pole * x;
  out[2] = -x * z * bend;
  out[4] = pole * x * z * bend;
  out[5] = z;
  out[6] = pole * (z * z * bend - 1);
  out[8] = x;
  out[9] = y;
  out[10] = z;
}
