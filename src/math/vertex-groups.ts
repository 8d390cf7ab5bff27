/** Groups of vertices, as an array that names each vertex's group by one of its members. */
import { scratchWords } from './scratch.js';

const EMPTY = 0xffffffff;
const hashTable = scratchWords();

/** For each vertex, the first that agrees with it in the given words. */
export function firstEqual(vertices: Uint32Array, stride: number, compared: number[]): Uint32Array {
  const count = vertices.length / stride;
  const table = hashTable(2 ** (33 - Math.clz32(count))).fill(EMPTY);
  const firsts = new Uint32Array(count);
  const { length } = compared;
  for (let vertex = 0, at = 0; vertex < count; vertex++, at += stride) {
    let hash = 0;
    for (let i = 0; i < length; i++) {
      hash = Math.imul(hash ^ vertices[at + compared[i]], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let bucket = hash & (table.length - 1);
    for (; table[bucket] !== EMPTY; bucket = (bucket + 1) & (table.length - 1)) {
      const other = table[bucket] * stride;
      let equal = 0;
      while (equal < length && vertices[other + compared[equal]] === vertices[at + compared[equal]]) equal++;
      if (equal === length) break;
    }
    if (table[bucket] === EMPTY) table[bucket] = vertex;
    firsts[vertex] = table[bucket];
  }
  return firsts;
}

/** Joins the given groups through the triangles that span them. */
export function connect(groups: Uint32Array, indices: Uint32Array): Uint32Array {
  const parents = groups.slice();
  const rootOf = (start: number): number => {
    let vertex = start;
    while (parents[vertex] !== vertex) {
      parents[vertex] = parents[parents[vertex]];
      vertex = parents[vertex];
    }
    return vertex;
  };
  for (let i = 0; i < indices.length; i++) parents[rootOf(indices[i])] = rootOf(indices[i - (i % 3)]);
  return parents.map((_, vertex) => rootOf(vertex));
}
