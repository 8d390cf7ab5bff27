/** Where MuJoCo 4's own renderer puts a 2D texture on each type of geom. */
import type { MeshData } from '../api/types.js';
import { type Geometry, GeomType } from './geometry.js';

/** One corner of a built-in shape's triangle. */
interface Corner {
  /** The corner's position, from -1 to 1 over the shape, or over a capsule's straight part. */
  position: number[];
  normal: ArrayLike<number>;
  /** The shape's own, which runs anticlockwise from +X and down from the top. */
  uv: ArrayLike<number>;
  /** The height of the triangle's middle, as in `position`. */
  middleZ: number;
}

const rising = (value: number): number => (1 + value) / 2;
const falling = (value: number): number => (1 - value) / 2;

/** Each face, end and hemisphere shows the whole texture. */
const BUILT_IN: Record<number, (corner: Corner) => ArrayLike<number>> = {
  [GeomType.Box]: ({ position: [x, y, z], normal }) => [rising(normal[0] ? y : x), falling(normal[2] ? y : z)],
  [GeomType.Cylinder]: ({ position: [x, y], normal, uv }) => (normal[2] ? [rising(x), rising(y)] : uv),
  [GeomType.Capsule]: ({ position, normal, uv, middleZ }) => {
    const quarterTurns = Math.acos(normal[2]) / (Math.PI / 2);
    return [uv[0], middleZ > 1 ? quarterTurns : middleZ < -1 ? quarterTurns - 1 : falling(position[2])];
  },
};

/** @param uniform `texuniform`: the texture repeats by length, and not by shape. */
export function mapFlat(geometry: Geometry, repeat: number[], uniform: boolean): MeshData {
  const { type, size } = geometry;
  const mesh = type in BUILT_IN ? withCornerUvs(geometry) : geometry.mesh;
  const halves = size.map((half) => (half > 0 ? half : 1));
  const scale = repeat.map((count, axis) => (uniform ? count * halves[axis] : count));
  if (mesh.uvs) return { ...mesh, uvs: mesh.uvs.map((value, i) => value * scale[i % 2]) };

  // The rest is projected along Z. A plane starts the texture at its edges, and other shapes centre it.
  const isPlane = type === GeomType.Plane;
  const shift = isPlane && size[0] > 0 && size[1] > 0 ? 0 : -0.5;
  const uvs = new Float32Array((2 * mesh.positions.length) / 3).map((_, i) => {
    const axis = i % 2;
    const along = ((axis === 0 ? 0.5 : -0.5) * mesh.positions[3 * (i >> 1) + axis]) / halves[axis];
    return (along + (isPlane && size[axis] > 0 ? 0.5 : 0)) * scale[axis] + shift;
  });
  return { ...mesh, uvs };
}

/** Gives each triangle vertices of its own, since the texture starts anew at some edges that the shape shares. */
function withCornerUvs({ type, mesh, unit }: Geometry): MeshData {
  const { positions, normals, uvs, indices } = mesh as Required<MeshData>;
  const corners = Array.from(indices);
  const row = (array: Float32Array, index: number, size: number): number[] => [
    ...array.subarray(size * index, size * (index + 1)),
  ];
  const scaled = corners.map((index) => row(positions, index, 3).map((value, axis) => value / (unit[axis] || 1)));
  const mapped = corners.flatMap((index, at) => {
    const first = at - (at % 3);
    const middleZ = (scaled[first][2] + scaled[first + 1][2] + scaled[first + 2][2]) / 3;
    return Array.from(
      BUILT_IN[type]({ position: scaled[at], normal: row(normals, index, 3), uv: row(uvs, index, 2), middleZ }),
    );
  });
  return {
    positions: Float32Array.from(corners.flatMap((index) => row(positions, index, 3))),
    normals: Float32Array.from(corners.flatMap((index) => row(normals, index, 3))),
    uvs: Float32Array.from(mapped),
  };
}
