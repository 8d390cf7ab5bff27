/**
 * Tells whether a mesh is the skin of a solid, whose back faces cannot be seen from outside. Blender marks every
 * material double-sided unless told otherwise, so most solids arrive asking for those faces to be drawn.
 */
import type { VertexLayout } from '../../gpu/layouts.js';
import { Extent } from '../../math/box.js';
import { connect, firstEqual } from '../../math/vertex-groups.js';
import type { Triangles } from '../mesh.js';

// Larger meshes are mostly traced, which gains nothing from this, and probing them took most of their load time.
export const MAX_PROBED_INDICES = 3 * 3000;
// Rays run along (SKEW_X, SKEW_Y, 1), with which no face of a box or a lathed part lines up.
const SKEW_X = 0.2137;
const SKEW_Y = 0.3571;
/** The weights of a triangle's corners: near each in turn, and uneven, so that rays miss a symmetric mesh's edges. */
const PROBES = [
  [0.95, 0.023, 0.027],
  [0.027, 0.95, 0.023],
  [0.023, 0.027, 0.95],
];
/** How far in front of a triangle a probe lies, as a share of the mesh's size. */
const PROBE_DEPTH = 1e-6;
// Long triangles cross many cells, and clumps crowd one. Past these averages, the answer is not worth its time.
const MAX_CELLS_PER_TRIANGLE = 32;
const MAX_TESTS_PER_PROBE = 128;

/** Whether each edge has a twin that runs the other way between the same two positions. */
export function isClosed({ vertices, indices }: Triangles, { words, offsets }: VertexLayout): boolean {
  const floats = new Float32Array(vertices.buffer, vertices.byteOffset);
  const hashAt = (corner: number): number => {
    let hash = 0;
    for (let at = indices[corner] * words + offsets.position, end = at + 3; at < end; at++) {
      hash = mix(hash ^ (floats[at] === 0 ? 0 : vertices[at]));
    }
    return hash;
  };
  // Twins cancel in the sum, so nothing has to be welded or looked up.
  let sum = 0;
  for (let i = 0; i < indices.length; i += 3) {
    const a = hashAt(i);
    const b = hashAt(i + 1);
    const c = hashAt(i + 2);
    sum = (sum + hashEdge(a, b) + hashEdge(b, c) + hashEdge(c, a)) | 0;
  }
  return sum === 0;
}

/**
 * Whether no shell of a closed mesh winds backwards around a probe in front of one of its triangles. A
 * shell that is inside out does, however deep in another it lies. Only a fold that slips between all probes goes unseen.
 */
export function isSolid(geometry: Triangles, layout: VertexLayout): boolean {
  const { indices } = geometry;
  if (indices.length > MAX_PROBED_INDICES) return false;
  const side = Math.ceil(Math.sqrt(indices.length / 6));
  const points = alongRays(geometry, layout, side);
  const cells = binTriangles(points, indices, side);
  if (!cells) return false;
  const shells = connect(firstEqual(new Uint32Array(points.buffer), 6, [0, 1, 2, 3, 4, 5]), indices);

  let testsLeft = (indices.length / 3) * PROBES.length * MAX_TESTS_PER_PROBE;
  const probe = new Float64Array(3);
  for (let i = 0; i < indices.length; i += 3) {
    const a = indices[i] * 3;
    const b = indices[i + 1] * 3;
    const c = indices[i + 2] * 3;
    const facing = Math.sign(area(points, a, b, points[c], points[c + 1]));
    if (facing === 0) continue;
    for (const [u, v, w] of PROBES) {
      for (let k = 0; k < 3; k++) probe[k] = u * points[a + k] + v * points[b + k] + w * points[c + k];
      probe[2] += facing * PROBE_DEPTH;
      const cell = cells[Math.floor(probe[1]) * side + Math.floor(probe[0])];
      testsLeft -= cell.length;
      let winding = 0;
      for (const other of cell) {
        if (shells[indices[other]] === shells[indices[i]]) winding += crossingBefore(probe, points, indices, other);
      }
      if (winding < 0 || testsLeft < 0) return false;
    }
  }
  return true;
}

function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) + 1;
}

function hashEdge(from: number, to: number): number {
  return mix(from + mix(to)) - mix(to + mix(from));
}

/** The vertices with x and y across the rays, in cells of the grid, and z along them, in units of the mesh's size. */
function alongRays({ vertices }: Triangles, { words, offsets }: VertexLayout, side: number): Float64Array {
  const floats = new Float32Array(vertices.buffer, vertices.byteOffset);
  const points = new Float64Array((vertices.length / words) * 3);
  const extent = new Extent();
  for (let to = 0, at = offsets.position; to < points.length; to += 3, at += words) {
    points[to] = floats[at] - SKEW_X * floats[at + 2];
    points[to + 1] = floats[at + 1] - SKEW_Y * floats[at + 2];
    points[to + 2] = floats[at + 2];
    extent.addPoint(points, to);
  }
  const { min, max, size } = extent;
  const scales = [0, 1].map((axis) => (side - 0.01) / (max[axis] - min[axis]) || 0).concat(1 / size);
  return points.map((value, i) => (value - min[i % 3]) * scales[i % 3] || 0);
}

/** For each cell, the first corners of the triangles whose bounds touch it. */
function binTriangles(points: Float64Array, indices: Uint32Array, side: number): number[][] | undefined {
  const cells = Array.from({ length: side * side }, (): number[] => []);
  let room = (indices.length / 3) * MAX_CELLS_PER_TRIANGLE;
  for (let i = 0; i < indices.length; i += 3) {
    const a = indices[i] * 3;
    const b = indices[i + 1] * 3;
    const c = indices[i + 2] * 3;
    const left = Math.floor(Math.min(points[a], points[b], points[c]));
    const right = Math.max(points[a], points[b], points[c]);
    const bottom = Math.floor(Math.min(points[a + 1], points[b + 1], points[c + 1]));
    const top = Math.max(points[a + 1], points[b + 1], points[c + 1]);
    for (let y = bottom; y <= top; y++) {
      for (let x = left; x <= right; x++, room--) cells[y * side + x].push(i);
    }
    if (room < 0) return undefined;
  }
  return cells;
}

/** Twice the signed area of two points and (x, y). */
function area(points: Float64Array, a: number, b: number, x: number, y: number): number {
  return (points[a] - x) * (points[b + 1] - y) - (points[a + 1] - y) * (points[b] - x);
}

/** 1 where the ray to the probe goes in through the triangle, -1 where it comes out, and else 0. */
function crossingBefore(probe: Float64Array, points: Float64Array, indices: Uint32Array, first: number): number {
  const a = indices[first] * 3;
  const b = indices[first + 1] * 3;
  const c = indices[first + 2] * 3;
  const u = area(points, b, c, probe[0], probe[1]);
  const v = area(points, c, a, probe[0], probe[1]);
  const w = area(points, a, b, probe[0], probe[1]);
  if (!(u * v > 0 && u * w > 0)) return 0;
  const z = (u * points[a + 2] + v * points[b + 2] + w * points[c + 2]) / (u + v + w);
  return z < probe[2] ? -Math.sign(u) : 0;
}
