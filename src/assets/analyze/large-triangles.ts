import type { VertexLayout } from '../../gpu/layouts.js';
import type { LargeTriangles, Triangles } from '../mesh.js';

/** A frame may look at each listed triangle of each mesh near a camera. A house's walls are a few hundred. */
const MAX_LISTED = 256;
/** A mesh of even triangles, such as a scan, lists none: its one edge length says enough. */
const MIN_SHARE_OF_SIZE = 1 / 16;

/** @param box The mesh's. */
export function findLargeTriangles(
  { vertices, indices }: Triangles,
  layout: VertexLayout,
  box: Float64Array,
): LargeTriangles {
  const floats = new Float32Array(vertices.buffer, vertices.byteOffset);
  const { words } = layout;
  const { position } = layout.offsets;
  const squaredLength = (a: number, b: number): number =>
    (floats[a] - floats[b]) ** 2 + (floats[a + 1] - floats[b + 1]) ** 2 + (floats[a + 2] - floats[b + 2]) ** 2;
  const threshold = (2 * Math.max(box[3], box[4], box[5]) * MIN_SHARE_OF_SIZE) ** 2;

  const large: { first: number; squared: number }[] = [];
  let rest = 0;
  for (let first = 0; first < indices.length; first += 3) {
    const a = indices[first] * words + position;
    const b = indices[first + 1] * words + position;
    const c = indices[first + 2] * words + position;
    const squared = Math.max(squaredLength(a, b), squaredLength(b, c), squaredLength(c, a));
    if (squared > threshold) large.push({ first, squared });
    else if (squared > rest) rest = squared;
  }
  large.sort((a, b) => b.squared - a.squared);

  const count = Math.min(large.length, MAX_LISTED);
  const corners = new Float32Array(count * 9);
  const edges = new Float32Array(count + 1);
  for (let i = 0; i <= count; i++) edges[i] = Math.sqrt(large[i]?.squared ?? rest);
  for (let i = 0; i < corners.length; i++) {
    corners[i] = floats[indices[large[Math.floor(i / 9)].first + (Math.floor(i / 3) % 3)] * words + position + (i % 3)];
  }
  return { corners, edges };
}
