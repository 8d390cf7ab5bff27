import type { Primitive } from '../../import/model.js';
import { firstEqual } from '../../math/vertex-groups.js';

/** Normals weighted by area. Vertices that began alike, as along a texture's seam, share one until they part. */
export class SmoothNormals {
  private readonly indices: Uint32Array;
  /** For each vertex, the first that began with its position and normal. */
  private readonly twins: Uint32Array;
  /** For each vertex, its twin while both lie in one place, and else itself. */
  private readonly groups: Uint32Array;
  private readonly sums: Float32Array;

  constructor({ positions, indices }: Primitive, normals: Float32Array) {
    const alike = new Float32Array(positions.length * 2);
    // Adding 0 turns -0 into 0, whose bits differ.
    for (let i = 0; i < positions.length; i++) {
      alike[i * 2] = positions[i] + 0;
      alike[i * 2 + 1] = Math.round(normals[i] * 1024) + 0;
    }
    this.indices = Uint32Array.from(indices);
    this.twins = firstEqual(new Uint32Array(alike.buffer), 6, [0, 1, 2, 3, 4, 5]);
    this.groups = this.twins.slice();
    this.sums = new Float32Array(positions.length);
  }

  /** The result is reused by the next call. Its normals have any length. */
  of(p: Float32Array): Float32Array {
    const { indices, twins, groups, sums } = this;
    for (let vertex = 0; vertex < twins.length; vertex++) {
      const twin = twins[vertex];
      if (twin !== vertex) groups[vertex] = coincide(p, vertex * 3, twin * 3) ? twin : vertex;
    }
    sums.fill(0);
    for (let i = 0; i < indices.length; i += 3) {
      // biome-ignore format: vectors read best on one line
      const a = indices[i] * 3, b = indices[i + 1] * 3, c = indices[i + 2] * 3,
        ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2],
        vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
      for (let corner = i; corner < i + 3; corner++) {
        const at = groups[indices[corner]] * 3;
        sums[at] += uy * vz - uz * vy;
        sums[at + 1] += uz * vx - ux * vz;
        sums[at + 2] += ux * vy - uy * vx;
      }
    }
    for (let vertex = 0; vertex < groups.length; vertex++) {
      if (groups[vertex] !== vertex) sums.copyWithin(vertex * 3, groups[vertex] * 3, groups[vertex] * 3 + 3);
    }
    return sums;
  }
}

/** Allows for rounding, since a program may work out the two sides of a seam apart. */
function coincide(p: Float32Array, a: number, b: number): boolean {
  const gap = Math.abs(p[a] - p[b]) + Math.abs(p[a + 1] - p[b + 1]) + Math.abs(p[a + 2] - p[b + 2]);
  return gap <= 1e-6 * (Math.abs(p[a]) + Math.abs(p[a + 1]) + Math.abs(p[a + 2]));
}
