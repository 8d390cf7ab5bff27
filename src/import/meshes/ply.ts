import { sequence } from '../geometry.js';
import type { Job } from '../job.js';
import { List, Positions } from './list.js';
import { PlyBody } from './ply-body.js';
import { type PlyFaces, readFaces, readStrips, withFaceAttributes } from './ply-faces.js';
import { type PlyElement, readPlyHeader } from './ply-header.js';
import { colorsOf, find, naturalsOf } from './ply-properties.js';
import type { RawMesh } from './raw-mesh.js';

const uvNames = ['s t', 'u v', 'texture_u texture_v', 'texture_s texture_t'];

/** Reads faces, strips or, where there are neither, edges or a point cloud. */
export async function readPly(bytes: Uint8Array, job: Job): Promise<RawMesh> {
  const header = readPlyHeader(bytes, job);
  const body = new PlyBody(bytes, header, job);
  let vertices: Omit<RawMesh, 'corners'> | undefined;
  let faces: PlyFaces = { corners: new Uint32Array() };
  const lines = new List(Uint32Array);
  for (const element of header.elements) {
    body.checkCount(element);
    if (element.name === 'vertex') vertices = await readVertices(body, element, job);
    else if (element.name === 'face' && element.count > 0) faces = await readFaces(body, element, job);
    else if (element.name === 'tristrips' && element.count > 0) faces = await readStrips(body, element);
    else {
      const ends = element.name === 'edge' ? find(element, ['vertex1 vertex2']) : undefined;
      await body.read(element, [], ends && ((row) => void ends.map((end) => lines.push(row[end]))));
    }
  }
  if (!vertices) throw job.invalid('the PLY has no vertex element');
  body.checkEnd();
  const { corners, faceSizes, faceIds, textureNumbers } = faces;
  if (corners.length === 0) {
    const rest = lines.length > 0 ? { lines: lines.values() } : { points: sequence(vertices.positions.length / 3) };
    return { ...vertices, corners, ...rest };
  }
  const mesh = withFaceAttributes({ ...vertices, corners, faceSizes, faceIds }, faces, job);
  if (!mesh.uvs || header.textureFiles.length === 0) return mesh;
  const materials = header.textureFiles.map((uri) => ({
    maps: { baseColor: { image: [uri], owner: 'a TextureFile' } },
  }));
  return { ...mesh, materials, materialOf: { triangles: textureNumbers } };
}

async function readVertices(body: PlyBody, element: PlyElement, job: Job): Promise<Omit<RawMesh, 'corners'>> {
  const [xyz, normal, uv] = [['x y z'], ['nx ny nz'], uvNames].map((names) => find(element, names));
  if (!xyz) throw job.invalid('the vertices of the PLY lack x, y or z');
  const positions = new Positions(element.count);
  const normals = normal && new Float32Array(3 * element.count);
  const uvs = uv && new Float32Array(2 * element.count);
  const [colors, ids] = [colorsOf(element), naturalsOf(element, 'object_id', 0)];
  await body.read(element, [], (row, i) => {
    positions.add(row[xyz[0]], row[xyz[1]], row[xyz[2]]);
    if (normal && normals) for (let c = 0; c < 3; c++) normals[3 * i + c] = row[normal[c]];
    if (uv && uvs) {
      uvs[2 * i] = row[uv[0]];
      uvs[2 * i + 1] = 1 - row[uv[1]];
    }
    colors?.fill(row, i);
    ids?.fill(row, i);
  });
  const { origin } = positions;
  return { positions: positions.values(), origin, normals, uvs, colors: colors?.values, vertexIds: ids?.values };
}
