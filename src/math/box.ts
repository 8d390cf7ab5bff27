/** A box in a flat array is its centre, then its half extents: the form that is cheapest to transform and to cull. */
export const BOX = 6;

export const UNIT_BOX = Float64Array.of(0, 0, 0, 1, 1, 1);

/** The distance from the origin to a box's farthest corner. */
export function farthestCorner([x, y, z, dx, dy, dz]: Float64Array): number {
  return Math.hypot(Math.abs(x) + dx, Math.abs(y) + dy, Math.abs(z) + dz);
}

/** A growing axis-aligned extent. */
export class Extent {
  readonly min = new Float64Array(3);
  readonly max = new Float64Array(3);

  constructor() {
    this.reset();
  }

  get empty(): boolean {
    return !(this.min[0] <= this.max[0] && this.min[1] <= this.max[1] && this.min[2] <= this.max[2]);
  }

  /** The length of the longest side. */
  get size(): number {
    return Math.max(this.max[0] - this.min[0], this.max[1] - this.min[1], this.max[2] - this.min[2]);
  }

  reset(): void {
    for (let axis = 0; axis < 3; axis++) {
      this.min[axis] = Infinity;
      this.max[axis] = -Infinity;
    }
  }

  addPoint(points: Float32Array | Float64Array, at: number): void {
    for (let axis = 0; axis < 3; axis++) {
      const value = points[at + axis];
      if (value < this.min[axis]) this.min[axis] = value;
      if (value > this.max[axis]) this.max[axis] = value;
    }
  }

  /** Adds a box as an affine transform places it. */
  addBox(boxes: Float64Array, b: number, affine: Float64Array, m: number): void {
    for (let axis = 0; axis < 3; axis++, m += 4) {
      const x = affine[m];
      const y = affine[m + 1];
      const z = affine[m + 2];
      const center = x * boxes[b] + y * boxes[b + 1] + z * boxes[b + 2] + affine[m + 3];
      const reach = Math.abs(x) * boxes[b + 3] + Math.abs(y) * boxes[b + 4] + Math.abs(z) * boxes[b + 5];
      if (center - reach < this.min[axis]) this.min[axis] = center - reach;
      if (center + reach > this.max[axis]) this.max[axis] = center + reach;
    }
  }

  add(other: Extent): void {
    if (other.empty) return;
    this.addPoint(other.min, 0);
    this.addPoint(other.max, 0);
  }

  intersect(other: Extent): void {
    for (let axis = 0; axis < 3; axis++) {
      this.min[axis] = Math.max(this.min[axis], other.min[axis]);
      this.max[axis] = Math.min(this.max[axis], other.max[axis]);
    }
  }

  writeBox(boxes: Float64Array, at: number): void {
    for (let axis = 0; axis < 3; axis++) {
      boxes[at + axis] = (this.min[axis] + this.max[axis]) / 2;
      boxes[at + 3 + axis] = (this.max[axis] - this.min[axis]) / 2;
    }
  }
}
