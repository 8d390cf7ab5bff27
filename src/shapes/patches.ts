import type { MeshData } from '../api/types.js';
import type { Axis } from './options.js';

export interface Vertex {
  position: readonly number[];
  normal: readonly number[];
  /** Default: (0, 0) at the patch's top left to (1, 1) at its bottom right. */
  uv?: readonly number[];
}

/** A grid of quads. Seen from the front, its columns run to the right and its rows downwards, as an image's do. */
export interface Patch {
  columns: number;
  rows: number;
  /** Called for each corner, so up to and including `columns` and `rows`. */
  vertex(column: number, row: number): Vertex;
}

/** Rotations that take +Y to an axis. A picture that lay facing +Y with its top at -Z then stands with its top at +Y. */
const TURNS: Record<Axis, (vector: readonly number[]) => readonly number[]> = {
  x: ([x, y, z]) => [y, -z, -x],
  y: (vector) => vector,
  z: ([x, y, z]) => [x, -z, y],
};

/** Joins patches that were laid out about +Y into one mesh about `axis`. */
export function meshOf(
  patches: Patch[],
  axis: Axis,
): Required<Pick<MeshData, 'positions' | 'normals' | 'uvs' | 'indices'>> {
  const turn = TURNS[axis];
  const vertexCount = patches.reduce((sum, { columns, rows }) => sum + (columns + 1) * (rows + 1), 0);
  const quadCount = patches.reduce((sum, { columns, rows }) => sum + columns * rows, 0);
  const positions = new Float32Array(vertexCount * 3);
  const normals = new Float32Array(vertexCount * 3);
  const uvs = new Float32Array(vertexCount * 2);
  const indices = new (vertexCount < 2 ** 16 ? Uint16Array : Uint32Array)(quadCount * 6);

  let indexCount = 0;
  const coincide = (a: number, b: number): boolean =>
    positions[3 * a] === positions[3 * b] &&
    positions[3 * a + 1] === positions[3 * b + 1] &&
    positions[3 * a + 2] === positions[3 * b + 2];
  const addTriangle = (a: number, b: number, c: number): void => {
    indices[indexCount++] = a;
    indices[indexCount++] = b;
    indices[indexCount++] = c;
  };

  let at = 0;
  for (const { columns, rows, vertex } of patches) {
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++, at++) {
        const { position, normal, uv = [column / columns, row / rows] } = vertex(column, row);
        positions.set(turn(position), 3 * at);
        normals.set(turn(normal), 3 * at);
        uvs.set(uv, 2 * at);
        if (row === 0 || column === 0) continue;
        // A quad's top or bottom edge shrinks to a point at a pole, and leaves one triangle.
        const above = at - columns - 1;
        const [hasTop, hasBottom] = [!coincide(above - 1, above), !coincide(at - 1, at)];
        if (hasTop || !hasBottom) addTriangle(above - 1, at - 1, above);
        if (hasBottom) addTriangle(above, at - 1, at);
      }
    }
  }
  return { positions, normals, uvs, indices: indices.slice(0, indexCount) };
}
