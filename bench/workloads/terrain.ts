import type { MeshData } from './glb.js';

/** Hills over a square of side 2 that faces +Z, as a grid of about this many triangles. */
export function terrain(triangles: number, seed: number): MeshData {
  const cells = Math.round(Math.sqrt(triangles / 2));
  const side = cells + 1;
  const positions = new Float32Array(side * side * 3);
  const normals = new Float32Array(positions.length);
  const indices = new Uint32Array(cells * cells * 6);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const [x, y] = [(2 * column) / cells - 1, (2 * row) / cells - 1];
      const [u, v] = [5 * x + seed, 5 * y];
      const slope = [-0.5 * Math.cos(u) * Math.sin(v), -0.5 * Math.sin(u) * Math.cos(v), 1];
      const length = Math.hypot(...slope);
      const at = row * side + column;
      positions.set([x, y, 0.1 * Math.sin(u) * Math.sin(v)], at * 3);
      normals.set(
        slope.map((value) => value / length),
        at * 3,
      );
      if (row === cells || column === cells) continue;
      indices.set([at, at + 1, at + side + 1, at, at + side + 1, at + side], (row * cells + column) * 6);
    }
  }
  return { positions, normals, indices };
}
