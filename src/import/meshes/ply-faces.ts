import type { Job } from '../job.js';
import { List, select } from './list.js';
import type { PlyBody, PlyLists } from './ply-body.js';
import type { PlyElement } from './ply-header.js';
import { colorsOf, listsOf, naturalsOf } from './ply-properties.js';
import { checkIndices, type RawMesh } from './raw-mesh.js';
import { VertexJoiner } from './vertex-joiner.js';

export interface PlyFaces extends Pick<RawMesh, 'corners' | 'faceSizes' | 'faceIds'> {
  /** RGBA, by face. */
  faceColors?: Float32Array;
  /** For each face, which of the header's texture files it shows. */
  textureNumbers?: Uint32Array;
  /** A face's list has a UV for each corner, or is empty. */
  cornerUvs?: PlyLists<Float32Array>;
}

const INDICES = /^vertex_ind(ex|ices)$/;

export async function readFaces(body: PlyBody, element: PlyElement, job: Job): Promise<PlyFaces> {
  const indices = listsOf(element, INDICES, Int32Array);
  if (indices.property < 0) throw job.invalid('the faces of the PLY have no vertex_indices');
  const uvs = listsOf(element, /^texcoords?$/, Float32Array);
  const [colors, ids, textures] = [
    colorsOf(element),
    naturalsOf(element, 'object_id', 0),
    naturalsOf(element, 'texnumber', 2 ** 32 - 1),
  ];
  await body.read(element, [indices, uvs], (row, i) => {
    colors?.fill(row, i);
    ids?.fill(row, i);
    textures?.fill(row, i);
  });
  return {
    corners: new Uint32Array(indices.items.values().buffer, 0, indices.items.length),
    faceSizes: indices.sizes.values(),
    faceIds: ids?.values,
    faceColors: colors?.values,
    textureNumbers: textures?.values,
    cornerUvs: uvs.items.length > 0 ? uvs : undefined,
  };
}

/** Strips end at -1, and at the end of each list. */
export async function readStrips(body: PlyBody, element: PlyElement): Promise<PlyFaces> {
  const strips = listsOf(element, INDICES, Int32Array);
  await body.read(element, [strips]);
  const { items, sizes } = strips;
  const triangles = new List(Uint32Array);
  let at = 0;
  for (const size of sizes.values()) {
    for (let start = at, end = at + size; at < end; at++) {
      if (items.at(at) === -1) start = at + 1;
      if (at < start + 2) continue;
      const swap = (at - start) & 1;
      for (const corner of [at - 2, at - 1 + swap, at - swap]) triangles.push(items.at(corner));
    }
  }
  return { corners: triangles.values() };
}

/** Moves the faces' UVs and colours to the vertices, which are split where their faces disagree. */
export function withFaceAttributes(mesh: RawMesh, { faceColors, cornerUvs }: PlyFaces, job: Job): RawMesh {
  const { positions, normals, uvs, colors, vertexIds, corners, faceSizes = [] } = mesh;
  const byFace = colors ? undefined : faceColors;
  if (!byFace && !cornerUvs) return mesh;
  checkIndices(corners, positions.length / 3, job);
  job.spendBytes(48 * corners.length, 'the colours and UVs of its faces');
  const joiner = new VertexJoiner();
  const joined = new Uint32Array(corners.length);
  const uvValues = cornerUvs?.items.values() ?? new Float32Array();
  const uvBits = new Int32Array(uvValues.buffer, 0, uvValues.length);
  for (let face = 0, at = 0, uvAt = 0; face < faceSizes.length; face++) {
    const uvCount = cornerUvs?.sizes.at(face) ?? 0;
    const mapped = uvCount >= 2 * faceSizes[face];
    for (let corner = 0; corner < faceSizes[face]; corner++, at++) {
      const [u, v] = mapped ? [uvBits[uvAt + 2 * corner], uvBits[uvAt + 2 * corner + 1]] : [0, 0];
      joined[at] = joiner.join(corners[at], u, v, byFace ? face : 0);
    }
    uvAt += uvCount;
  }
  const [position, u, v, face] = joiner.keys();
  const [us, vs] = [u, v].map((bits) => new Float32Array(bits.buffer, 0, bits.length));
  return {
    ...mesh,
    positions: select(positions, 3, position),
    normals: normals && select(normals, 3, position),
    uvs: cornerUvs
      ? new Float32Array(2 * us.length).map((_, i) => (i & 1 ? 1 - vs[i >> 1] : us[i >> 1]))
      : uvs && select(uvs, 2, position),
    colors: byFace ? select(byFace, 4, face) : colors && select(colors, 4, position),
    vertexIds: vertexIds && Uint32Array.from(position, (vertex) => vertexIds[vertex]),
    corners: joined,
  };
}
