import { AFFINE } from '../../math/affine.js';
import { withRoom } from '../../math/arrays.js';
import { Extent, UNIT_BOX } from '../../math/box.js';
import type { StagedScene } from '../cull/staged-scene.js';

/** A convex mesh thinner than this share of its other two sides is flat. */
const FLATNESS = 0.05;
/** A flat mesh, such as a rug, hardly shadows what lies closer behind it than this share of its half width. */
const CONTACT = 4e-3;
// Each plane costs a test of every mesh. Small meshes may take only half of these, which leaves room for the floor.
const MAX_PLANES = 16;

/** A scene's meshes as boxes in world space, and what each of them could shadow of what one view sees. */
export class Casters {
  count = 0;
  /** Affine, from the unit box to each mesh's. */
  shapes = new Float64Array(0);
  /** By mesh. One that casts no shadow has 0. */
  triangles = new Float64Array(0);
  /** Around all that the view sees. */
  readonly receivers = new Extent();
  private seen = new Uint8Array(0);
  /** By mesh: the thin axis of its box where it is flat, else -1. */
  private flatAxes = new Int32Array(0);
  private readonly lengths = new Float64Array(3);
  private readonly light = new Float64Array(4);
  private readonly plane = new Float64Array(4);
  /** Planes of flat meshes, each with the extent of all that is seen behind it. */
  private readonly planes = Array.from({ length: MAX_PLANES }, () => ({
    plane: new Float64Array(4),
    behind: new Extent(),
  }));
  private planeCount = 0;

  /** The view's culling must be the last that has run. */
  gather(staged: StagedScene): void {
    const { count, transforms } = staged;
    this.count = count;
    this.shapes = withRoom(this.shapes, count * AFFINE);
    this.triangles = withRoom(this.triangles, count);
    this.seen = withRoom(this.seen, count);
    this.flatAxes = withRoom(this.flatAxes, count);
    this.receivers.reset();
    const { shapes } = this;
    for (let index = 0, at = 0; index < count; index++, at += AFFINE) {
      const box = staged.box(index);
      const from = staged.transformAt(index);
      let sum = 0;
      for (let row = 0; row < AFFINE; row += 4) {
        shapes[at + row + 3] = transforms[from + row + 3];
        for (let axis = 0; axis < 3; axis++) {
          shapes[at + row + 3] += transforms[from + row + axis] * box[axis];
          shapes[at + row + axis] = transforms[from + row + axis] * box[3 + axis];
        }
        sum += shapes[at + row + 3];
      }
      const { convex, levels } = staged.meshes[index];
      const casts = Number.isFinite(sum) && levels[0].batch.topology === 'triangles';
      this.triangles[index] = casts ? levels[0].indexCount / 3 : 0;
      this.flatAxes[index] = convex ? this.flatAxis(at) : -1;
      this.seen[index] = staged.isSeen(index) ? 1 : 0;
      if (this.seen[index]) this.addTo(this.receivers, index);
    }
    pad(this.receivers);
  }

  /** @param vector A light's position, or the direction towards it. */
  setLight(vector: Float64Array, isPosition: boolean): void {
    this.light.set(vector);
    this.light[3] = isPosition ? 1 : 0;
    this.planeCount = 0;
  }

  addTo(extent: Extent, index: number): void {
    extent.addBox(UNIT_BOX, 0, this.shapes, index * AFFINE);
  }

  /**
   * Sets `out` around the receivers that a mesh could shadow. A flat mesh shadows only what lies behind it, which for
   * a floor is nothing: fitting a map to it would waste the map.
   */
  findReceivers(out: Extent, index: number): void {
    out.reset();
    if (this.triangles[index] === 0) return;
    out.add(this.receivers);
    if (this.flatAxes[index] < 0) return;
    const halfWidth = this.findPlane(index);
    const { plane, planes } = this;
    let slot = 0;
    while (slot < this.planeCount && !samePlane(planes[slot].plane, plane, CONTACT * halfWidth)) slot++;
    if (slot === this.planeCount) {
      if (slot >= (halfWidth > out.size / 8 ? MAX_PLANES : MAX_PLANES / 2)) return;
      this.planeCount++;
      planes[slot].plane.set(plane);
      this.measureBehind(planes[slot].behind, CONTACT * halfWidth);
    }
    out.intersect(planes[slot].behind);
  }

  private flatAxis(at: number): number {
    const { lengths } = this;
    let thin = 0;
    for (let axis = 0; axis < 3; axis++) {
      lengths[axis] = this.axisLength(at + axis);
      if (lengths[axis] < lengths[thin]) thin = axis;
    }
    return lengths[thin] < FLATNESS * Math.min(lengths[(thin + 1) % 3], lengths[(thin + 2) % 3]) ? thin : -1;
  }

  private axisLength(column: number): number {
    const { shapes } = this;
    return Math.sqrt(shapes[column] ** 2 + shapes[column + 4] ** 2 + shapes[column + 8] ** 2);
  }

  /** Sets `plane` to that of a flat mesh's lit face, and returns half of that face's shorter side. */
  private findPlane(index: number): number {
    const { shapes: m, plane } = this;
    const at = index * AFFINE;
    const thin = this.flatAxes[index];
    const a = at + ((thin + 1) % 3);
    const b = at + ((thin + 2) % 3);
    plane[0] = m[a + 4] * m[b + 8] - m[a + 8] * m[b + 4];
    plane[1] = m[a + 8] * m[b] - m[a] * m[b + 8];
    plane[2] = m[a] * m[b + 4] - m[a + 4] * m[b];
    const scale = this.sideOfLight(at, plane, 0, 1) / Math.sqrt(plane[0] ** 2 + plane[1] ** 2 + plane[2] ** 2);
    for (let axis = 0; axis < 3; axis++) plane[axis] *= scale;
    plane[3] = this.height(at + 3) + Math.abs(this.height(at + thin));
    return Math.min(this.axisLength(a), this.axisLength(b));
  }

  /** 1 where a vector, whose components lie `stride` apart, leads from a mesh towards the light, and else -1. */
  private sideOfLight(at: number, vectors: Float64Array, first: number, stride: number): number {
    const { light, shapes } = this;
    let along = 0;
    for (let i = 0; i < 3; i++) along += vectors[first + i * stride] * (light[i] - light[3] * shapes[at + i * 4 + 3]);
    return along < 0 ? -1 : 1;
  }

  private measureBehind(behind: Extent, tolerance: number): void {
    behind.reset();
    for (let index = 0, at = 0; index < this.count; index++, at += AFFINE) {
      if (!this.seen[index]) continue;
      let lowest = this.height(at + 3);
      for (let axis = 0; axis < 3; axis++) {
        // Shadows fall on a flat mesh's lit face, so the tiles of a floor do not lie behind each other.
        const isThin = axis === this.flatAxes[index];
        const reach = this.height(at + axis);
        lowest += isThin ? reach * this.sideOfLight(at, this.shapes, at + axis, 4) : -Math.abs(reach);
      }
      if (lowest < this.plane[3] - tolerance) this.addTo(behind, index);
    }
    pad(behind);
  }

  /** How far a column of `shapes` leads along the normal of `plane`. */
  private height(column: number): number {
    const { shapes, plane } = this;
    return plane[0] * shapes[column] + plane[1] * shapes[column + 4] + plane[2] * shapes[column + 8];
  }
}

function samePlane(a: Float64Array, b: Float64Array, tolerance: number): boolean {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] > 1 - 1e-10 && Math.abs(a[3] - b[3]) <= tolerance;
}

/** Gives the extent of a floor some thickness, so that rounding cannot leave what is cut from it empty. */
function pad(extent: Extent): void {
  if (extent.empty) return;
  const margin = extent.size * 1e-6;
  for (let axis = 0; axis < 3; axis++) {
    extent.min[axis] -= margin;
    extent.max[axis] += margin;
  }
}
