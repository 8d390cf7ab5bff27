/** Bounds from the vertices themselves: those that files state are often wrong. */
import { vec3 } from 'gl-matrix';
import type { VertexLayout } from '../../gpu/layouts.js';
import { AFFINE, transformVector } from '../../math/affine.js';
import { BOX, Extent } from '../../math/box.js';
import { cached } from '../../math/cached.js';
import type { JointBoxes, PackedGeometry } from '../mesh.js';

/** A box for each node of the cluster tree, so the first is the whole mesh's. */
export function measureClusters({ vertices, indices, clusters }: PackedGeometry, layout: VertexLayout): Float64Array {
  const floats = new Float32Array(vertices.buffer);
  const { words, offsets } = layout;
  const { ends, nexts } = clusters;
  const boxes = new Float64Array(ends.length * BOX);
  const measure = (node: number, start: number, extent: Extent): Extent => {
    if (nexts[node] === node + 1) {
      for (let i = start; i < ends[node]; i++) extent.addPoint(floats, indices[i] * words + offsets.position);
    } else {
      for (let child = node + 1, from = start; child < nexts[node]; from = ends[child], child = nexts[child]) {
        extent.add(measure(child, from, new Extent()));
      }
    }
    extent.writeBox(boxes, node * BOX);
    return extent;
  };
  measure(0, 0, new Extent());
  return boxes;
}

// The test is quadratic, and floors are simple.
const MAX_CONVEX_TRIANGLES = 512;

/** Whether the triangles are planar, or few and each with all vertices to one side. */
export function isConvex(
  { vertices, indices }: PackedGeometry,
  { words, offsets }: VertexLayout,
  box: Float64Array,
): boolean {
  const tolerance = 1e-5 * Math.max(...box.subarray(3));
  if (Math.min(...box.subarray(3)) <= tolerance) return true;
  if (indices.length > MAX_CONVEX_TRIANGLES * 3) return false;
  const floats = new Float32Array(vertices.buffer);
  const points = Array.from({ length: vertices.length / words }, (_, vertex) =>
    floats.subarray(vertex * words + offsets.position, vertex * words + offsets.position + 3),
  );
  const [normal, edge] = [vec3.create(), vec3.create()];
  for (let i = 0; i < indices.length; i += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => points[indices[i + corner]]);
    vec3.normalize(normal, vec3.cross(normal, vec3.sub(normal, b, a), vec3.sub(edge, c, a)));
    const height = vec3.dot(normal, a);
    const isOccupied = (side: number): boolean =>
      points.some((point) => (vec3.dot(normal, point) - height) * side > tolerance);
    if (isOccupied(1) && isOccupied(-1)) return false;
  }
  return true;
}

/** A skinned vertex is a blend of its joints' pictures of it, so it never leaves the union of these boxes, posed. */
export function measureJoints(geometry: PackedGeometry, layout: VertexLayout): JointBoxes {
  const extents = new Map<number, Extent>();
  forEachSkinnedVertex(geometry, layout, (position, entries, weights) => {
    for (let i = 0; i < 4; i++) {
      if (weights[i] > 0) cached(extents, entries[i], () => new Extent()).addPoint(position, 0);
    }
  });
  const boxes = new Float64Array(extents.size * BOX);
  for (const [i, extent] of [...extents.values()].entries()) extent.writeBox(boxes, i * BOX);
  return { entries: [...extents.keys()], boxes };
}

export function addPosedVertices(
  extent: Extent,
  geometry: PackedGeometry,
  layout: VertexLayout,
  palette: Float64Array,
): void {
  const [moved, blended] = [new Float64Array(3), new Float64Array(3)];
  forEachSkinnedVertex(geometry, layout, (position, entries, weights) => {
    blended.fill(0);
    for (let i = 0; i < 4; i++) {
      transformVector(moved, palette, entries[i] * AFFINE, position, 1);
      for (let axis = 0; axis < 3; axis++) blended[axis] += (moved[axis] * weights[i]) / 0xffff;
    }
    extent.addPoint(blended, 0);
  });
}

function forEachSkinnedVertex(
  { vertices }: PackedGeometry,
  { words, offsets }: VertexLayout,
  visit: (position: Float64Array, entries: Uint16Array, weights: Uint16Array) => void,
): void {
  const floats = new Float32Array(vertices.buffer);
  const position = new Float64Array(3);
  const skin = new Uint32Array(4);
  const [entries, weights] = [new Uint16Array(skin.buffer, 0, 4), new Uint16Array(skin.buffer, 8, 4)];
  for (let at = 0; at < vertices.length; at += words) {
    for (let axis = 0; axis < 3; axis++) position[axis] = floats[at + offsets.position + axis];
    for (let i = 0; i < 4; i++) skin[i] = vertices[at + offsets.skin + i];
    visit(position, entries, weights);
  }
}
