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
  const welded = new Uint32Array(indices.length);
  let distinct = 0;
  for (let i = 0; i < indices.length; i++) {
    welded[i] = firsts[indices[i]];
    if (firsts[i] === i) distinct++;
  }
  return { primitive: { ...primitive, indices: welded }, semanticId: 0, vertexCount: distinct };
}

export function unwelded(primitive: Primitive): Patch {
  return { primitive, semanticId: 0, vertexCount: Math.min(primitive.indices.length, primitive.positions.length / 3) };
}
