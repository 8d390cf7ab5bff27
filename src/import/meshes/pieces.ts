import { srgbToLinear } from '../../api/color.js';
import { cached } from '../../math/cached.js';
import { cornersOf, firstNonFinite, type Indices, unit, zeroNonFinite } from '../geometry.js';
import type { Job } from '../job.js';
import type { Primitive, Topology } from '../model.js';
import { triangleIds } from '../triangle-ids.js';
import { List } from './list.js';
import { checkIndices, type RawMesh } from './raw-mesh.js';
import { triangulate } from './triangulate.js';

/** A primitive that still lacks its material. */
export interface Piece {
  geometry: Omit<Primitive, 'material'>;
  /** An index into `RawMesh.materials`. */
  material: number;
}

/** Checks a mesh, and splits it by topology and material. The pieces share their vertices. */
export function buildPieces(mesh: RawMesh, job: Job): Piece[] {
  const { positions, corners, lines = new Uint32Array(), points = new Uint32Array(), materialOf = {} } = mesh;
  const bad = firstNonFinite(positions);
  if (bad >= 0)
    throw job.invalid(`the position of vertex ${Math.floor(bad / 3)} is not finite: it has ${positions[bad]}`);
  for (const indices of [corners, lines]) checkIndices(indices, positions.length / 3, job);

  const [normals, uvs, colors] = [mesh.normals, mesh.uvs, mesh.colors].map(
    (values) => values && zeroNonFinite(values, job),
  );
  if (colors) decodeColors(colors, job.context.colorSpace === 'srgb');
  const attributes = {
    positions,
    // Scanners' tools write zeros for normals that they have not worked out.
    normals: normals?.some((value) => value !== 0) ? normals : undefined,
    colors,
    uvs: job.context.textures === 'none' ? [] : [uvs],
  };
  const { indices: triangles, faces } = triangulate(mesh, job);
  const byTriangle = (byFace?: Uint32Array): Uint32Array | undefined =>
    byFace && faces ? faces.map((face) => byFace[face]) : byFace;
  const ids = byTriangle(mesh.faceIds) ?? (mesh.vertexIds && triangleIds(triangles, mesh.vertexIds));
  const lists: [Topology, Indices, materials?: Uint32Array, ids?: Uint32Array][] = [
    ['triangles', triangles, byTriangle(materialOf.triangles), ids],
    ['lines', lines, materialOf.lines],
    ['points', points, materialOf.points],
  ];
  return lists.flatMap(([topology, indices, materials, semanticIds]): Piece[] => {
    if (indices.length === 0) return [];
    const whole = { ...attributes, topology, indices, ...(semanticIds && { semanticIds }) };
    if (!materials?.some((material) => material !== materials[0]))
      return [{ geometry: whole, material: materials?.[0] ?? 0 }];
    return [...groupByValue(materials)].map(([material, members]) => {
      const chosen = members.values();
      const own = {
        indices: gather(indices, cornersOf[topology], chosen),
        ...(semanticIds && { semanticIds: gather(semanticIds, 1, chosen) }),
      };
      return { geometry: { ...whole, ...own }, material };
    });
  });
}

/** For each value, the indices at which it occurs. */
function groupByValue(values: Uint32Array): Map<number, List<Uint32Array>> {
  const groups = new Map<number, List<Uint32Array>>();
  const make = (): List<Uint32Array> => new List(Uint32Array, 16);
  for (let i = 0; i < values.length; i++) cached(groups, values[i], make).push(i);
  return groups;
}

function gather(values: Indices, width: number, chosen: Uint32Array): Uint32Array {
  const gathered = new Uint32Array(width * chosen.length);
  for (let i = 0, to = 0; i < chosen.length; i++) {
    for (let c = 0; c < width; c++) gathered[to++] = values[width * chosen[i] + c];
  }
  return gathered;
}

function decodeColors(colors: Float32Array, toLinear: boolean): void {
  // Some writers put 0 to 255 in floats.
  const scale = colors.some((value) => value > 2) ? 1 / 255 : 1;
  for (let i = 0; i < colors.length; i++) {
    if (i % 4 === 3) continue;
    const value = unit(colors[i] * scale);
    colors[i] = toLinear ? srgbToLinear(value) : value;
  }
}
