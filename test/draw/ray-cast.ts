/** What each pixel's ray meets, in doubles, for any projection. It shares no code with the renderer. */
import { mat3, mat4, vec3, vec4 } from 'gl-matrix';
import type { Appearance, MeshData } from '../../src/index.js';
import { IDENTITY } from '../support/gpu.js';

export interface Thing extends Appearance {
  mesh: MeshData;
  /** The node's transformation. */
  matrix?: ArrayLike<number>;
  bake?: ArrayLike<number>;
  /** Draws this template, which shows `mesh` under the transform `inFile`. */
  template?: string;
  inFile?: ArrayLike<number>;
}

export interface Shot {
  name: string;
  things: Thing[];
  /** Its depth runs from -1 to 1, either way. */
  projection: ArrayLike<number>;
  view?: ArrayLike<number>;
}

interface Triangle {
  node: number;
  thing: Thing;
  index: number;
  vertices: number[];
  /** The corners in view space, and in clip space. */
  corners: number[][];
  clip: number[][];
  /** From (x, y, 1) on the screen to the corners' weights, up to a factor. */
  toWeights: number[][];
  /** In view space and on the side that shows. `normals` has one for each corner. */
  normals: number[][];
}

export interface Hit {
  triangle: Triangle;
  weights: number[];
  depth: number;
}

export const product = (...matrices) => matrices.reduce((a, b) => mat4.multiply([], a, b), IDENTITY) as number[];
const vectorAt = (array: ArrayLike<number>, at: number) => [array[at * 3], array[at * 3 + 1], array[at * 3 + 2]];

/** The triangles that turn a drawn side to the camera. */
export function trianglesOf({ things, projection, view = IDENTITY }: Shot): Triangle[] {
  const mirrors = Math.sign(projection[0] * projection[5] - projection[1] * projection[4]);
  return things.flatMap((thing, node) => {
    const { mesh, matrix = IDENTITY, bake = IDENTITY, inFile = IDENTITY } = thing;
    const model = product(Array.from(matrix, Math.fround), bake, inFile);
    const modelView = product(view, model);
    const handedness = Math.sign(mat4.determinant(model) || 1) * Math.sign(mat4.determinant(view));
    const toNormal = mat3.transpose([], mat3.adjoint([], mat3.fromMat4([], modelView)));
    const triangles: Triangle[] = [];
    for (let index = 0; index * 3 < (mesh.indices?.length ?? mesh.positions.length / 3); index++) {
      const vertices = [0, 1, 2].map((corner) => mesh.indices?.[index * 3 + corner] ?? index * 3 + corner);
      const corners = vertices.map((vertex) => vec3.transformMat4([], vectorAt(mesh.positions, vertex), modelView));
      const clip = corners.map((corner) => vec4.transformMat4([], [...corner, 1], projection));
      const flat = clip.map(([x, y, , w]) => [x, y, w]);
      const edges = flat.map((_, i) => vec3.cross([], flat[(i + 1) % 3], flat[(i + 2) % 3]));
      const winding = Math.sign(vec3.dot(flat[0], edges[0]));
      const side = winding * mirrors * handedness;
      if (!(side > 0 || (side < 0 && mesh.doubleSided))) continue;
      const face = vec3.cross([], vec3.sub([], corners[1], corners[0]), vec3.sub([], corners[2], corners[0]));
      const normals = vertices
        .map((vertex) => (mesh.normals ? vec3.transformMat3([], vectorAt(mesh.normals, vertex), toNormal) : face))
        .map((normal) => vec3.scale([], normal, (handedness * side) / vec3.length(normal)));
      const toWeights = edges.map((edge) => vec3.scale([], edge, winding));
      triangles.push({ node, thing, index, vertices, corners, clip, toWeights, normals });
    }
    return triangles;
  });
}

/** For each pixel, the hits from near to far of the ray that lies `dx` and `dy` from its centre. */
export function castRays(triangles: Triangle[], width: number, height: number, dx: number, dy: number): Hit[][] {
  const hits: Hit[][] = Array.from({ length: width * height }, () => []);
  for (const triangle of triangles) {
    const { clip, corners, toWeights } = triangle;
    const [a, b, c] = toWeights;
    const [left, right] = spanOf(clip, 0, width);
    const [top, bottom] = spanOf(clip, 1, height);
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        const x = ((column + 0.5 + dx) / width) * 2 - 1;
        const y = 1 - ((row + 0.5 + dy) / height) * 2;
        const u = a[0] * x + a[1] * y + a[2];
        const v = b[0] * x + b[1] * y + b[2];
        const w = c[0] * x + c[1] * y + c[2];
        if (u < 0 || v < 0 || w < 0) continue;
        const weights = [u / (u + v + w), v / (u + v + w), w / (u + v + w)];
        if (Math.abs(blend(weights, clip, 2)) <= blend(weights, clip, 3))
          hits[row * width + column].push({ triangle, weights, depth: -blend(weights, corners, 2) });
      }
    }
  }
  // Of two at one depth, the later shows.
  for (const list of hits) if (list.length > 1) list.reverse().sort((p, q) => p.depth - q.depth);
  return hits;
}

export function normalAt({ triangle, weights }: Hit): number[] {
  return vec3.normalize(
    [],
    [0, 1, 2].map((axis) => blend(weights, triangle.normals, axis)),
  );
}

/** One component of a vertex attribute that has `size` of them. */
export function attributeAt({ triangle: { vertices }, weights }: Hit, values: Float32Array, size: number, i: number) {
  const [a, b, c] = [values[vertices[0] * size + i], values[vertices[1] * size + i], values[vertices[2] * size + i]];
  return a + (b - a) * weights[1] + (c - a) * weights[2];
}

function blend(weights: number[], vectors: number[][], i: number): number {
  return weights[0] * vectors[0][i] + weights[1] * vectors[1][i] + weights[2] * vectors[2][i];
}

/** The columns or rows that a triangle may cover. */
function spanOf(clip: number[][], axis: number, size: number): number[] {
  if (clip.some((corner) => corner[3] <= 0)) return [0, size];
  const at = clip.map((corner) => ((1 + ((axis ? -1 : 1) * corner[axis]) / corner[3]) * size) / 2);
  return [Math.max(0, Math.floor(Math.min(...at) - 0.5)), Math.min(size, Math.ceil(Math.max(...at) + 0.5))];
}
