/** Groups of vertices, as an array that names each vertex's group by one of its members. */

/** For each vertex, the first that agrees with it in the given words. */
export function firstEqual(vertices: Uint32Array, stride: number, compared: number[]): Uint32Array {
  const count = vertices.length / stride;
  const table = new Int32Array(2 ** (33 - Math.clz32(count))).fill(-1);
  const agree = (a: number, b: number): boolean => {
    for (const word of compared) if (vertices[a * stride + word] !== vertices[b * stride + word]) return false;
    return true;
  };
  return new Uint32Array(count).map((_, vertex) => {
    let hash = 0;
    for (const word of compared) {
      hash = Math.imul(hash ^ vertices[vertex * stride + word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let bucket = hash & (table.length - 1);
    while (table[bucket] >= 0 && !agree(table[bucket], vertex)) bucket = (bucket + 1) & (table.length - 1);
    if (table[bucket] < 0) table[bucket] = vertex;
    return table[bucket];
  });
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
