import type { Indices } from './geometry.js';

/** Gives each triangle the id that most of its corners have; of three different ones the last, as OpenGL would. */
export function triangleIds(indices: Indices, vertexIds: Uint32Array): Uint32Array {
  const ids = new Uint32Array(indices.length / 3);
  for (let triangle = 0; triangle < ids.length; triangle++) {
    const first = vertexIds[indices[3 * triangle]];
    ids[triangle] = first === vertexIds[indices[3 * triangle + 1]] ? first : vertexIds[indices[3 * triangle + 2]];
  }
  return ids;
}
