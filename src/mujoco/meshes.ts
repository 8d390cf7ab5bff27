import { vec3 } from 'gl-matrix';
import type { MeshData } from '../api/types.js';
import { heightfield } from '../shapes/index.js';
import type { ModelReader } from './model-reader.js';

/** MuJoCo shades a corner flat where its normal's cosine with the face's is less, which keeps CAD edges crisp. */
const SMOOTH_COSINE = 0.8;

/** A mesh asset, with UVs only if it has its own. MuJoCo indexes positions, normals and UVs apart. */
export function assetMesh(reader: ModelReader, mesh: number): MeshData {
  const [firstFace, faceCount] = [reader.number('mesh_faceadr', mesh), reader.number('mesh_facenum', mesh)];
  const corners = (name: 'mesh_face' | 'mesh_facenormal' | 'mesh_facetexcoord'): ArrayLike<number> =>
    reader.range(name, 3 * firstFace, 3 * faceCount);
  const [firstVertex, firstNormal] = [reader.number('mesh_vertadr', mesh), reader.number('mesh_normaladr', mesh)];
  const firstUv = reader.number('mesh_texcoordadr', mesh, -1);
  const [vertexOf, normalOf] = [corners('mesh_face'), corners('mesh_facenormal')];
  const uvOf = firstUv >= 0 ? corners('mesh_facetexcoord') : undefined;
  const [vertices, vertexNormals, texcoords] = (['mesh_vert', 'mesh_normal', 'mesh_texcoord'] as const).map((name) =>
    reader.array(name),
  );

  const positions = new Float32Array(9 * faceCount);
  const normals = new Float32Array(9 * faceCount);
  const uvs = new Float32Array(uvOf ? 6 * faceCount : 0);
  const indices = new Uint32Array(3 * faceCount);
  // For each of MuJoCo's vertices, the last smooth one made of it, and the corner that it was made for.
  const made = new Map<number, { index: number; corner: number }>();
  const points = [0, 1, 2].map(() => [0, 0, 0]);
  const [faceNormal, edge, normal] = [0, 1, 2].map(() => [0, 0, 0]);
  let count = 0;
  for (let face = 0; face < faceCount; face++) {
    const firstCorner = 3 * (firstFace + face);
    for (let k = 0; k < 3; k++) copy3(points[k], vertices, firstVertex + vertexOf[firstCorner + k]);
    vec3.cross(faceNormal, vec3.sub(faceNormal, points[1], points[0]), vec3.sub(edge, points[2], points[0]));
    vec3.normalize(faceNormal, faceNormal);
    for (let k = 0; k < 3; k++) {
      const corner = firstCorner + k;
      copy3(normal, vertexNormals, firstNormal + normalOf[corner]);
      const isSmooth = uvOf !== undefined || vec3.dot(normal, faceNormal) >= SMOOTH_COSINE;
      const earlier = isSmooth ? made.get(vertexOf[corner]) : undefined;
      if (earlier && normalOf[earlier.corner] === normalOf[corner] && uvOf?.[earlier.corner] === uvOf?.[corner]) {
        indices[3 * face + k] = earlier.index;
        continue;
      }
      if (isSmooth) made.set(vertexOf[corner], { index: count, corner });
      positions.set(points[k], 3 * count);
      normals.set(isSmooth ? normal : faceNormal, 3 * count);
      for (let i = 0; uvOf && i < 2; i++) uvs[2 * count + i] = texcoords[2 * (firstUv + uvOf[corner]) + i];
      indices[3 * face + k] = count++;
    }
  }
  return {
    positions: positions.slice(0, 3 * count),
    normals: normals.slice(0, 3 * count),
    uvs: uvOf && uvs.slice(0, 2 * count),
    indices,
  };
}

function copy3(out: number[], array: ArrayLike<number>, index: number): void {
  for (let i = 0; i < 3; i++) out[i] = array[3 * index + i];
}

/** A height field asset, with its walls and floor. */
export function assetHeightfield(reader: ModelReader, field: number): MeshData {
  const [rows, columns, first] = (['hfield_nrow', 'hfield_ncol', 'hfield_adr'] as const).map((name) =>
    reader.number(name, field),
  );
  const [halfWidth, halfDepth, top, base] = reader.row('hfield_size', field, 4);
  const data = reader.range('hfield_data', first, rows * columns);
  // MuJoCo's first row lies at -Y, and the shape's at +Y.
  const heights = Float32Array.from({ length: rows * columns }, (_, i) => {
    return top * data[first + (rows - 1 - Math.floor(i / columns)) * columns + (i % columns)];
  });
  return heightfield({ heights, columns, size: [2 * halfWidth, 2 * halfDepth], base, axis: 'z' });
}
