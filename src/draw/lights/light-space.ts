import { AFFINE, multiplyAffine } from '../../math/affine.js';
import { withRoom } from '../../math/arrays.js';
import { Extent } from '../../math/box.js';
import type { StagedScene } from '../cull/staged-scene.js';

/** A convex mesh thinner than this share of its other two sides is flat. */
const FLATNESS = 0.05;
/** As a share of a flat mesh's half width. What lies less far behind it, as a floor behind a rug, it hardly shadows. */
const CONTACT = 4e-3;
// Each plane costs a test of every mesh. Small meshes may take only half of these, which leaves room for the floor.
const MAX_PLANES = 16;
const UNIT_BOX = Float64Array.of(0, 0, 0, 1, 1, 1);

/** A scene's meshes as boxes in the light's space, where z points at the light, and where each one's shadow can fall. */
export class LightSpace {
  /** Affine, from the unit box to each mesh's. */
  private shapes = new Float64Array(0);
  /** Of each flat mesh: the thin axis of its box. Else -1. */
  private flatAxes = new Int32Array(0);
  private readonly lengths = new Float64Array(3);
  private readonly plane = new Float64Array(4);
  /** Planes of flat meshes, each with the extent of all that is seen behind it. */
  private readonly planes = Array.from({ length: MAX_PLANES }, () => ({
    plane: new Float64Array(4),
    behind: new Extent(),
  }));
  private planeCount = 0;

  /** @param view Starts with the affine transform from the world to the light's space. */
  place(staged: StagedScene, view: Float64Array): void {
    this.shapes = withRoom(this.shapes, staged.count * AFFINE);
    this.flatAxes = withRoom(this.flatAxes, staged.count);
    this.planeCount = 0;
    const { shapes } = this;
    for (let index = 0, at = 0; index < staged.count; index++, at += AFFINE) {
      const box = staged.box(index);
      multiplyAffine(shapes, at, view, 0, staged.transforms, staged.transformAt(index));
      for (let row = at; row < at + AFFINE; row += 4) {
        for (let axis = 0; axis < 3; axis++) {
          shapes[row + 3] += shapes[row + axis] * box[axis];
          shapes[row + axis] *= box[3 + axis];
        }
      }
      this.flatAxes[index] = staged.meshes[index].convex ? this.flatAxis(at) : -1;
    }
  }

  addTo(extent: Extent, index: number): void {
    extent.addBox(UNIT_BOX, 0, this.shapes, index * AFFINE);
  }

  /**
   * Narrows a caster's extent to where it can shadow anything. A flat mesh shadows only what lies behind it, which
   * for a floor is nothing: fitting to it would waste the map.
   */
  narrow(extent: Extent, index: number, staged: StagedScene, isLarge: boolean): void {
    if (this.flatAxes[index] < 0) return;
    const tolerance = this.findPlane(index);
    const { plane, planes } = this;
    let slot = 0;
    while (slot < this.planeCount && !samePlane(planes[slot].plane, plane, tolerance)) slot++;
    if (slot === this.planeCount) {
      if (slot >= (isLarge ? MAX_PLANES : MAX_PLANES / 2)) return;
      this.planeCount++;
      planes[slot].plane.set(plane);
      this.measureBehind(planes[slot].behind, staged, tolerance);
    }
    extent.intersect(planes[slot].behind);
  }

  private flatAxis(at: number): number {
    const { lengths } = this;
    let thin = 0;
    for (let axis = 0; axis < 3; axis++) {
      lengths[axis] = this.axisLength(at + axis);
      if (lengths[axis] < lengths[thin]) thin = axis;
    }
    if (!(lengths[thin] < FLATNESS * Math.min(lengths[(thin + 1) % 3], lengths[(thin + 2) % 3]))) return -1;
    return thin;
  }

  private axisLength(column: number): number {
    const { shapes } = this;
    return Math.sqrt(shapes[column] ** 2 + shapes[column + 4] ** 2 + shapes[column + 8] ** 2);
  }

  /** Sets `plane` to that of a flat mesh's lit face, and returns how near to it counts as on it. */
  private findPlane(index: number): number {
    const { shapes: m, plane } = this;
    const at = index * AFFINE;
    const thin = this.flatAxes[index];
    const a = at + ((thin + 1) % 3);
    const b = at + ((thin + 2) % 3);
    plane[0] = m[a + 4] * m[b + 8] - m[a + 8] * m[b + 4];
    plane[1] = m[a + 8] * m[b] - m[a] * m[b + 8];
    plane[2] = m[a] * m[b + 4] - m[a + 4] * m[b];
    const scale = (plane[2] < 0 ? -1 : 1) / Math.sqrt(plane[0] ** 2 + plane[1] ** 2 + plane[2] ** 2);
    for (let axis = 0; axis < 3; axis++) plane[axis] *= scale;
    plane[3] = this.height(at + 3) + Math.abs(this.height(at + thin));
    return CONTACT * Math.min(this.axisLength(a), this.axisLength(b));
  }

  private measureBehind(behind: Extent, staged: StagedScene, tolerance: number): void {
    behind.reset();
    for (let index = 0, at = 0; index < staged.count; index++, at += AFFINE) {
      if (!staged.isSeen(index)) continue;
      let lowest = this.height(at + 3);
      for (let axis = 0; axis < 3; axis++) {
        // Shadows fall on a flat mesh's lit face, so the tiles of a floor do not lie behind each other.
        const isThin = axis === this.flatAxes[index];
        const reach = this.height(at + axis);
        lowest += isThin ? reach * Math.sign(this.shapes[at + 8 + axis]) : -Math.abs(reach);
      }
      if (lowest < this.plane[3] - tolerance) this.addTo(behind, index);
    }
    behind.min[2] = -Infinity;
    behind.max[2] = Infinity;
  }

  /** Of a column of `shapes`, along the normal of `plane`. */
  private height(column: number): number {
    const { shapes, plane } = this;
    return plane[0] * shapes[column] + plane[1] * shapes[column + 4] + plane[2] * shapes[column + 8];
  }
}

function samePlane(a: Float64Array, b: Float64Array, tolerance: number): boolean {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] > 1 - 1e-10 && Math.abs(a[3] - b[3]) <= tolerance;
}
