import { sequence } from '../geometry.js';
import type { Job } from '../job.js';
import { List, Positions, select } from './list.js';
import { PlyBody, type PlyLists } from './ply-body.js';
import { type PlyElement, readPlyHeader } from './ply-header.js';
import { checkIndices, type RawMesh } from './raw-mesh.js';

const colorNames = ['red green blue', 'diffuse_red diffuse_green diffuse_blue', 'r g b'];
const uvNames = ['s t', 'u v', 'texture_u texture_v', 'texture_s texture_t'];

/** Reads faces, strips or, where there are neither, edges or a point cloud. */
export async function readPly(bytes: Uint8Array, job: Job): Promise<RawMesh> {
  const header = readPlyHeader(bytes, job);
  const body = new PlyBody(bytes, header, job);
  let vertices: Omit<RawMesh, 'corners'> | undefined;
  let faces: Pick<RawMesh, 'corners' | 'faceSizes'> = { corners: new Uint32Array() };
  let faceColors: Float32Array | undefined;
  const lines = new List(Uint32Array);
  for (const element of header.elements) {
    body.checkCount(element);
    const list = element.properties.findIndex(({ name, countType }) => countType && /^vertex_ind(ex|ices)$/.test(name));
    if (element.name === 'vertex') {
      vertices = await readVertices(body, element, job);
    } else if (element.name === 'face' && element.count > 0) {
      if (list < 0) throw job.invalid('the faces of the PLY have no vertex_indices');
      const colors = colorsOf(element);
      const { items, sizes } = await body.read(element, list, colors?.fill);
      faces = { corners: new Uint32Array(items.values().buffer, 0, items.length), faceSizes: sizes.values() };
      faceColors = colors?.values;
    } else if (element.name === 'tristrips' && element.count > 0) {
      faces = { corners: unrollStrips(await body.read(element, list)) };
    } else {
      const ends = element.name === 'edge' ? find(element, ['vertex1 vertex2']) : undefined;
      await body.read(element, -1, ends && ((row) => void ends.map((end) => lines.push(row[end]))));
    }
  }
  if (!vertices) throw job.invalid('the PLY has no vertex element');
  const mesh = { ...vertices, ...faces };
  if (faces.corners.length > 0) return faceColors && !mesh.colors ? withFaceColors(mesh, faceColors, job) : mesh;
  return lines.length > 0
    ? { ...mesh, lines: lines.values() }
    : { ...mesh, points: sequence(mesh.positions.length / 3) };
}

async function readVertices(body: PlyBody, element: PlyElement, job: Job): Promise<Omit<RawMesh, 'corners'>> {
  const [xyz, normal, uv] = [['x y z'], ['nx ny nz'], uvNames].map((names) => find(element, names));
  if (!xyz) throw job.invalid('the vertices of the PLY lack x, y or z');
  const positions = new Positions(element.count);
  const normals = normal && new Float32Array(3 * element.count);
  const uvs = uv && new Float32Array(2 * element.count);
  const colors = colorsOf(element);
  await body.read(element, -1, (row, i) => {
    positions.add(row[xyz[0]], row[xyz[1]], row[xyz[2]]);
    if (normal && normals) for (let c = 0; c < 3; c++) normals[3 * i + c] = row[normal[c]];
    if (uv && uvs) {
      uvs[2 * i] = row[uv[0]];
      uvs[2 * i + 1] = 1 - row[uv[1]];
    }
    colors?.fill(row, i);
  });
  return { positions: positions.values(), origin: positions.origin, normals, uvs, colors: colors?.values };
}

/** The indices of the first set of scalar properties that the element has in full. */
function find({ properties }: PlyElement, spellings: string[]): number[] | undefined {
  return spellings
    .map((names) => names.split(' ').map((name) => properties.findIndex((p) => p.name === name && !p.countType)))
    .find((indices) => !indices.includes(-1));
}

function colorsOf(element: PlyElement): { values: Float32Array; fill(row: Float64Array, i: number): void } | undefined {
  const rgb = find(element, colorNames);
  if (!rgb) return undefined;
  const { type } = element.properties[rgb[0]];
  const full = type.startsWith('float') ? 1 : type === 'uint16' ? 0xffff : 0xff;
  const values = new Float32Array(4 * element.count).fill(1);
  const fill = (row: Float64Array, i: number): void => {
    for (let c = 0; c < 3; c++) values[4 * i + c] = row[rgb[c]] / full;
  };
  return { values, fill };
}

/** Strips end at -1, and at the end of each list. */
function unrollStrips({ items, sizes }: PlyLists): Uint32Array {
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
  return triangles.values();
}

/** Gives each corner a vertex of its own, with its face's colour. */
function withFaceColors(mesh: RawMesh, faceColors: Float32Array, job: Job): RawMesh {
  const { positions, normals, uvs, corners, faceSizes = [] } = mesh;
  checkIndices(corners, positions.length / 3, job);
  job.spendBytes(48 * corners.length, 'the colours of its faces');
  const faceOf = new Uint32Array(corners.length);
  for (let face = 0, at = 0; face < faceSizes.length; at += faceSizes[face++])
    faceOf.fill(face, at, at + faceSizes[face]);
  return {
    ...mesh,
    positions: select(positions, 3, corners),
    normals: normals && select(normals, 3, corners),
    uvs: uvs && select(uvs, 2, corners),
    colors: select(faceColors, 4, faceOf),
    corners: sequence(corners.length),
  };
}
