import type { MeshData } from '../api/types.js';
import { box, capsule, cylinder, plane, sphere } from '../shapes/index.js';
import { assetHeightfield, assetMesh } from './meshes.js';
import type { ModelReader } from './model-reader.js';

/** `mjtGeom`. */
export const GeomType = {
  Plane: 0,
  Heightfield: 1,
  Sphere: 2,
  Capsule: 3,
  Ellipsoid: 4,
  Cylinder: 5,
  Box: 6,
  Mesh: 7,
  Sdf: 8,
} as const;

/** These counts keep a curved surface within 1% of its radius of the true one, which `mj_ray` and collisions use. */
const SEGMENTS = 32;
const RINGS = 16;

/** A rasteriser can lose a ground quad whose corners all lie on the horizon, so each ring of quads is this much wider. */
const GROUND_GROWTH = 4;
const GROUND_RINGS = 4;

export interface Geometry {
  type: number;
  /** In metres. A plane, a height field and a mesh asset without texture coordinates have no UVs. */
  mesh: MeshData;
  /** What MuJoCo scales its own unit shape by, so what a position is divided by to look up a texture. */
  unit: number[];
  /** The half sizes that `texuniform` goes by. */
  size: number[];
}

/** The shape of a geom or a site, in its own frame. Gives `undefined` for one that MuJoCo would not draw. */
export function geometryOf(reader: ModelReader, type: number, size: number[], asset: number): Geometry | undefined {
  const [x, y, z] = size;
  const round = { radius: x, segments: SEGMENTS, axis: 'z' } as const;
  const builtIn = (mesh: MeshData, unit: number[]): Geometry => ({ type, mesh, unit, size: unit });
  const trueSize = (mesh: MeshData): Geometry => ({ type, mesh, unit: [1, 1, 1], size });
  switch (type) {
    case GeomType.Plane:
      return trueSize(ground(x, y, farDistance(reader)));
    case GeomType.Heightfield:
      return asset < 0 ? undefined : trueSize({ ...assetHeightfield(reader, asset), uvs: undefined });
    case GeomType.Sphere:
      return builtIn(ellipsoid([x, x, x]), [x, x, x]);
    case GeomType.Capsule:
      return builtIn(seamAtX(capsule({ ...round, height: 2 * y, rings: RINGS / 2 })), [x, x, y]);
    case GeomType.Ellipsoid:
      return builtIn(ellipsoid(size), size);
    case GeomType.Cylinder:
      return builtIn(seamAtX(cylinder({ ...round, height: 2 * y })), [x, x, y]);
    case GeomType.Box:
      return builtIn(box({ size: [2 * x, 2 * y, 2 * z] }), size);
    case GeomType.Mesh:
    case GeomType.Sdf:
      return asset < 0 ? undefined : trueSize(assetMesh(reader, asset));
    default:
      return undefined;
  }
}

export function farDistance({ model }: ModelReader): number {
  return model.vis.map.zfar * model.stat.extent;
}

/** Turns a round shape a quarter about Z, so that its texture starts where MuJoCo's does. */
function seamAtX(mesh: MeshData): MeshData {
  const turn = (array: Float32Array): Float32Array =>
    array.map((value, i) => (i % 3 === 0 ? -array[i + 1] : i % 3 === 1 ? array[i - 1] : value));
  return { ...mesh, positions: turn(mesh.positions), normals: mesh.normals && turn(mesh.normals) };
}

function ellipsoid(radii: number[]): MeshData {
  const { positions, uvs, indices } = seamAtX(sphere({ radius: 1, segments: SEGMENTS, rings: RINGS, axis: 'z' }));
  // A product in place of a quotient keeps a flat ellipsoid's normals finite.
  const normals = positions.map((value, i) => value * radii[(i + 1) % 3] * radii[(i + 2) % 3]);
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.hypot(normals[at], normals[at + 1], normals[at + 2]) || 1;
    for (let i = at; i < at + 3; i++) normals[i] /= length;
  }
  return { positions: positions.map((value, i) => value * radii[i % 3]), normals, uvs, indices };
}

/** A plane with a half size of 0 is endless that way. It then reaches well past the far plane of a camera above it. */
function ground(halfWidth: number, halfDepth: number, far: number): MeshData {
  const reach = [halfWidth, halfDepth].map((half) => (half > 0 ? half : 2 * far));
  const { positions, normals, indices } = plane({ size: 2 * GROUND_RINGS, segments: 2 * GROUND_RINGS, axis: 'z' });
  const spread = (ring: number, axis: number): number =>
    axis < 2 ? Math.sign(ring) * reach[axis] * GROUND_GROWTH ** (Math.abs(ring) - GROUND_RINGS) : 0;
  return { positions: positions.map((ring, i) => spread(ring, i % 3)), normals, indices };
}
