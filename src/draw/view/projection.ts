import { mat4, vec3 } from 'gl-matrix';
import type { ClipDepth, Mat4 } from '../../api/types.js';
import { PROJECTION } from '../../gpu/layouts.js';
import { clamp } from '../../math/arrays.js';
import { writeRays } from './rays.js';
import type { TileGrid } from './tile-grid.js';

/** Where `Projection.rows` goes on with the numbers that it was made from. */
const GIVEN = 16;
/** A translation of this size in clip space costs floats about a thousandth of a pixel. */
const MAX_PLAIN_TRANSLATION = 64;

let stamps = 0;

/**
 * A projection, and what follows from it. Whatever convention came in, depth goes out reversed, from 1 at the near
 * plane to 0 at the far one: with a float depth buffer, that gives the same relative precision at any distance.
 */
export class Projection {
  readonly rows = new Float64Array(GIVEN + 16);
  /** Tells this projection from all others, and from its own earlier values. */
  stamp = 0;
  /** How many cameras use this projection. */
  users = 0;
  perspective = false;
  /** The picture is a mirror image. */
  mirrors = false;
  /** The faces that count as front ones are those turned to the camera. An identity projection looks from behind. */
  seesFronts = false;
  /**
   * Where the projection looks at something far from the origin of view space, as a map's may, this point is that
   * origin instead, for the rows and for all that is drawn. Floats could not tell the pixels apart otherwise.
   */
  anchor: readonly number[] | undefined = undefined;

  /** Whether `set` was last given these numbers. */
  matches(projection: Mat4): boolean {
    const { rows } = this;
    if (projection?.length !== 16) return false;
    for (let i = 0; i < 16; i++) if (projection[i] !== rows[GIVEN + i]) return false;
    return true;
  }

  set(projection: Mat4, clipDepth: ClipDepth): this {
    const { rows } = this;
    const reversedAlready = projection[11] !== 0 && projection[15] === 0 && projection[14] > 0;
    for (let i = 0; i < 16; i++) rows[GIVEN + i] = projection[i];
    for (let column = 0; column < 4; column++) {
      const z = projection[column * 4 + 2];
      const w = projection[column * 4 + 3];
      const zeroToOne = clipDepth === 'zero-to-one' ? z : (z + w) / 2;
      rows[column] = projection[column * 4];
      rows[4 + column] = projection[column * 4 + 1];
      rows[8 + column] = reversedAlready ? zeroToOne : w - zeroToOne;
      rows[12 + column] = w;
    }
    const translation = Math.abs(rows[3]) + Math.abs(rows[7]) + Math.abs(rows[11]) + Math.abs(rows[15]);
    this.anchor = translation > MAX_PLAIN_TRANSLATION ? nearestOnAxis(rows) : undefined;
    if (this.anchor) {
      const [x, y, z] = this.anchor;
      for (let at = 0; at < 16; at += 4) rows[at + 3] += rows[at] * x + rows[at + 1] * y + rows[at + 2] * z;
    }
    this.derive();
    return this;
  }

  /** Updates all that follows from `rows`. Call this after writing them directly. */
  derive(): void {
    const { rows } = this;
    this.stamp = ++stamps;
    this.perspective = rows[12] !== 0 || rows[13] !== 0 || rows[14] !== 0;
    this.mirrors = rows[0] * rows[5] - rows[1] * rows[4] < 0;
    this.seesFronts = mat4.determinant(rows) * (this.mirrors ? -1 : 1) > 0;
  }

  /** The most pixels that a unit of length at a clip w of 1 spans, however the picture is rolled. */
  focalLength({ tileWidth, tileHeight }: TileGrid): number {
    const { rows } = this;
    return Math.max(Math.hypot(rows[0], rows[1]) * tileWidth, Math.hypot(rows[4], rows[5]) * tileHeight) / 2;
  }

  /** The clip w of the near plane, on the view's axis. */
  get nearW(): number {
    const { rows } = this;
    return this.perspective
      ? Math.abs(rows[15] - (rows[14] * (rows[15] - rows[11])) / (rows[14] - rows[10]))
      : rows[15];
  }

  /** Writes a `PROJECTION` record. */
  write(floats: Float32Array, at: number, grid: TileGrid): void {
    const { offsets } = PROJECTION;
    for (let i = 0; i < 16; i++) floats[at + offsets.clipX + i] = this.rows[i];
    for (let i = 0; i < 3; i++) floats[at + offsets.anchor + i] = this.anchor?.[i] ?? 0;
    writeRays(floats, at, this.rows, this.perspective, grid);
    floats[at + offsets.halfSize] = grid.tileWidth / 2;
    floats[at + offsets.halfSize + 1] = grid.tileHeight / 2;
    floats[at + offsets.tileCount] = grid.columns;
    floats[at + offsets.tileCount + 1] = grid.rows;
    floats[at + offsets.perspective] = this.perspective ? 1 : 0;
    floats[at + offsets.handedness] = this.mirrors ? -1 : 1;
    floats[at + offsets.seesFronts] = this.seesFronts ? 1 : -1;
  }
}

/** Among the points on the middle line of sight, from the near plane on, about the one that is nearest to the origin. */
function nearestOnAxis(rows: Float64Array): number[] | undefined {
  const unproject = mat4.invert([], mat4.transpose([], rows));
  if (!unproject) return undefined;
  // The far plane may be at infinity.
  const [near, halfway] = [1, 0.5].map((depth) => vec3.transformMat4([], [0, 0, depth], unproject));
  const step = vec3.subtract([], halfway, near);
  const anchor = vec3.scaleAndAdd([], near, step, clamp(-vec3.dot(near, step) / vec3.squaredLength(step), 0, 2));
  return Array.from(anchor).every(Number.isFinite) ? Array.from(anchor) : undefined;
}
