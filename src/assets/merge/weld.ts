import type { Primitive } from '../../import/model.js';
import { firstEqual } from '../../math/vertex-groups.js';

/** Some of a primitive's elements, ready to be merged. */
export interface Patch {
  readonly primitive: Primitive;
  /** The label of all its triangles. */
  readonly semanticId: number;
  /** About how many vertices its indices use. */
  readonly vertexCount: number;
}

/** Joins the equal corners of a bare triangle soup, such as an STL, which has six times the vertices that it needs. */
export function weld(primitive: Primitive): Patch {
  const { positions, indices, normals, colors, joints, uvs } = primitive;
  const vertexCount = positions.length / 3;
  const isSoup = indices.length === vertexCount && !normals && !colors && !joints && !uvs.some(Boolean);
  if (!isSoup) return unwelded(primitive);
  const firsts = firstEqual(new Uint32Array(positions.buffer, positions.byteOffset, positions.length), 3, [0, 1, 2]);
  let distinct = 0;
  let isInOrder = true;
  for (let i = 0; i < indices.length; i++) {
    if (firsts[i] === i) distinct++;
    if (indices[i] !== i) isInOrder = false;
  }
  const welded = isInOrder ? firsts : firsts.map((_, i) => firsts[indices[i]]);
  return { primitive: { ...primitive, indices: welded }, semanticId: 0, vertexCount: distinct };
}

/** Larger meshes are mostly traced, and a ray does not care which corners share a vertex. */
const MAX_JOINED_VERTICES = 2 ** 14;

/**
 * Joins, in place, the packed vertices that are equal in every word. Exporters often repeat a vertex, or split it for an
 * attribute that is not drawn. Returns those that are left, in their order.
 */
export function joinEqualVertices<Words extends Uint32Array>(
  vertices: Words,
  words: number,
  indices: Uint32Array,
): Words {
  if (vertices.length > MAX_JOINED_VERTICES * words) return vertices;
  const numbers = firstEqual(vertices, words, [...Array(words).keys()]);
  let count = 0;
  for (let vertex = 0; vertex < numbers.length; vertex++) {
    if (numbers[vertex] < vertex) numbers[vertex] = numbers[numbers[vertex]];
    else {
      vertices.copyWithin(count * words, vertex * words, (vertex + 1) * words);
      numbers[vertex] = count++;
    }
  }
  for (let i = 0; i < indices.length; i++) indices[i] = numbers[indices[i]];
  return vertices.subarray(0, count * words) as Words;
}

export function unwelded(primitive: Primitive): Patch {
  return { primitive, semanticId: 0, vertexCount: Math.min(primitive.indices.length, primitive.positions.length / 3) };
}
