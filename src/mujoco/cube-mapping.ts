/** MuJoCo looks a cube texture up by direction as it draws. Here that is done once, as UVs into its image. */
import { vec3 } from 'gl-matrix';
import type { MeshData, Pixels } from '../api/types.js';
import { CUBE_FACES, cubeTexel, faceOf } from './cube-faces.js';
import type { Geometry } from './geometry.js';

/** How far, as a share of a cube's face, interpolated UVs may stray from the true projection. */
const MAX_UV_ERROR = 1 / 128;
/** Each level halves an edge. */
const MAX_SPLITS = 8;

/** A position, then a normal. */
type Corner = number[];

/** A cube texture is projected from the shape's origin. Triangles are cut where faces meet, and where they would skew it. */
export function mapCube({ mesh, unit, size }: Geometry, image: Pixels, uniform: boolean): MeshData {
  const scale = unit.map((length, axis) => (uniform ? size[axis] : 1) / (length || 1));
  const directionOf = (corner: Corner): number[] => scale.map((factor, axis) => factor * corner[axis]);
  const out: Record<'positions' | 'normals' | 'uvs', number[]> = { positions: [], normals: [], uvs: [] };

  const emit = (triangle: Corner[], face: number, splits: number): void => {
    const texelOf = (corner: Corner): number[] => cubeTexel(image, face, directionOf(corner));
    const texels = triangle.map(texelOf);
    const errors = texels.map(([x, y], i) => {
      const [[nextX, nextY], [middleX, middleY]] = [
        texels[(i + 1) % 3],
        texelOf(between(triangle[i], triangle[(i + 1) % 3], 0.5)),
      ];
      return Math.hypot(middleX - (x + nextX) / 2, middleY - (y + nextY) / 2);
    });
    const worst = errors.indexOf(Math.max(...errors));
    if (splits < MAX_SPLITS && errors[worst] > Math.max(MAX_UV_ERROR * image.width, 0.5)) {
      const [a, b, c] = [0, 1, 2].map((i) => triangle[(worst + i) % 3]);
      const middle = between(a, b, 0.5);
      emit([a, middle, c], face, splits + 1);
      emit([middle, b, c], face, splits + 1);
      return;
    }
    for (const [i, corner] of triangle.entries()) {
      out.positions.push(corner[0], corner[1], corner[2]);
      out.normals.push(corner[3], corner[4], corner[5]);
      out.uvs.push(texels[i][0] / image.width, texels[i][1] / image.height);
    }
  };

  const { positions, normals, indices } = mesh as Required<MeshData>;
  const cornerAt = (index: number): Corner => [
    ...positions.subarray(3 * index, 3 * index + 3),
    ...normals.subarray(3 * index, 3 * index + 3),
  ];
  for (let at = 0; at < indices.length; at += 3) {
    const triangle = [0, 1, 2].map((k) => cornerAt(indices[at + k]));
    const faces = new Set(triangle.map((corner) => faceOf(directionOf(corner))));
    for (const face of faces.size === 1 ? faces : CUBE_FACES.keys()) {
      const polygon = faces.size === 1 ? triangle : clipToFace(triangle, face, directionOf);
      for (let i = 2; i < polygon.length; i++) emit([polygon[0], polygon[i - 1], polygon[i]], face, 0);
    }
  }
  return {
    positions: Float32Array.from(out.positions),
    normals: Float32Array.from(out.normals),
    uvs: Float32Array.from(out.uvs),
  };
}

/** The part of a polygon inside the pyramid from the origin through a cube's face. */
function clipToFace(whole: Corner[], face: number, directionOf: (corner: Corner) => number[]): Corner[] {
  const { middle, right, down } = CUBE_FACES[face];
  const walls = [right, down].flatMap((axis) => [1, -1].map((sign) => vec3.scaleAndAdd([], middle, axis, sign)));
  return walls.reduce<Corner[]>((polygon, wall) => {
    const depths = polygon.map((corner) => {
      const direction = directionOf(corner);
      const depth = vec3.dot(wall, direction);
      // A box's edges lie on the walls, and rounding must not cut slivers off them.
      return Math.abs(depth) < 1e-6 * vec3.length(direction) ? 0 : depth;
    });
    if (!depths.some((depth) => depth > 0)) return [];
    return polygon.flatMap((corner, i) => {
      const next = (i + 1) % polygon.length;
      const kept = depths[i] >= 0 ? [corner] : [];
      if (depths[i] * depths[next] < 0)
        kept.push(between(corner, polygon[next], depths[i] / (depths[i] - depths[next])));
      return kept;
    });
  }, whole);
}

function between(from: Corner, to: Corner, share: number): Corner {
  return from.map((value, i) => value + (to[i] - value) * share);
}
