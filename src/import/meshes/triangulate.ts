import earcut from 'earcut';
import type { Indices } from '../geometry.js';
import type { Job } from '../job.js';
import { limits } from '../limits.js';
import type { RawMesh } from './raw-mesh.js';

export interface Triangles {
  indices: Indices;
  /** The face that each triangle was cut from. Absent where the faces were triangles already. */
  faces?: Uint32Array;
}

/** Cuts faces into triangles of the same winding, and drops those of fewer than three corners. */
export function triangulate({ positions, corners, faceSizes }: RawMesh, job: Job): Triangles {
  if (!faceSizes || faceSizes.every((size) => size === 3)) return { indices: corners };
  const faces = new Uint32Array(faceSizes.reduce((sum, size) => sum + Math.max(size - 2, 0), 0));
  const triangles = new Uint32Array(3 * faces.length);
  let to = 0;
  for (let face = 0, first = 0; face < faceSizes.length; first += faceSizes[face++]) {
    const size = faceSizes[face];
    const start = to;
    if (size > 3 && !fanIsRight(positions, corners, first, size)) {
      if (size > limits.concaveCorners)
        throw job.tooLarge(`the corner count of face ${face}`, size, limits.concaveCorners);
      const polygon = corners.subarray(first, first + size);
      for (const corner of cutEars(positions, polygon)) triangles[to++] = polygon[corner];
    } else {
      for (let i = first + 1; i < first + size - 1; i++) {
        triangles[to++] = corners[first];
        triangles[to++] = corners[i];
        triangles[to++] = corners[i + 1];
      }
    }
    for (let triangle = start / 3; triangle < to / 3; triangle++) faces[triangle] = face;
  }
  return { indices: triangles.subarray(0, to), faces: faces.subarray(0, to / 3) };
}

/** Whether all triangles of a fan from the first corner face the same way, as they do in a convex polygon. */
function fanIsRight(positions: Float32Array, corners: Indices, first: number, size: number): boolean {
  const a = 3 * corners[first];
  let sumX = 0;
  let sumY = 0;
  let sumZ = 0;
  for (let i = first + 1; i < first + size - 1; i++) {
    const x = area(positions, a, 3 * corners[i], 3 * corners[i + 1], 1, 2);
    const y = area(positions, a, 3 * corners[i], 3 * corners[i + 1], 2, 0);
    const z = area(positions, a, 3 * corners[i], 3 * corners[i + 1], 0, 1);
    if (x * sumX + y * sumY + z * sumZ < 0) return false;
    sumX += x;
    sumY += y;
    sumZ += z;
  }
  return true;
}

/** Twice the signed area of the triangle at the offsets `a`, `b` and `c`, in the plane of the axes `u` and `v`. */
function area(p: Float32Array, a: number, b: number, c: number, u: number, v: number): number {
  return (p[b + u] - p[a + u]) * (p[c + v] - p[a + v]) - (p[b + v] - p[a + v]) * (p[c + u] - p[a + u]);
}

/**
 * Triangulates in the coordinate plane in which the polygon is largest. Gives indices into `polygon`.
 * @param holes Where in `polygon` each inner outline starts.
 */
export function cutEars(positions: Float32Array, polygon: Indices, holes: number[] = []): number[] {
  const areaOf = (a: number, b: number, c: number, u: number): number =>
    area(positions, 3 * polygon[a], 3 * polygon[b], 3 * polygon[c], u, (u + 1) % 3);
  const areas = [0, 0, 0];
  const outerSize = holes[0] ?? polygon.length;
  for (let i = 1; i < outerSize - 1; i++) for (let u = 0; u < 3; u++) areas[u] += areaOf(0, i, i + 1, u);
  const u = areas.map(Math.abs).indexOf(Math.max(...areas.map(Math.abs)));
  const ears = earcut(
    [...polygon].flatMap((vertex) => [positions[3 * vertex + u], positions[3 * vertex + ((u + 1) % 3)]]),
    holes,
  );
  // Earcut winds its triangles one way, whichever way the polygon runs.
  let cutArea = 0;
  for (let i = 0; i < ears.length; i += 3) cutArea += areaOf(ears[i], ears[i + 1], ears[i + 2], u);
  return cutArea * areas[u] < 0 ? ears.reverse() : ears;
}
