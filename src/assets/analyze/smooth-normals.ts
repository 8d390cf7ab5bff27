import type { Primitive } from '../../import/model.js';
import { firstEqual } from '../../math/vertex-groups.js';

/** Normals weighted by area. Vertices that began alike, as along a texture's seam, keep sharing one. */
export class SmoothNormals {
  private readonly indices: Uint32Array;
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
    this.groups = firstEqual(new Uint32Array(alike.buffer), 6, [0, 1, 2, 3, 4, 5]);
    this.sums = new Float32Array(positions.length);
  }

  /** The result is reused by the next call. Its normals have any length. */
  of(p: Float32Array): Float32Array {
    const { indices, groups, sums } = this;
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
