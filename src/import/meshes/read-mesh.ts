import { identity } from '../geometry.js';
import type { Job } from '../job.js';
import type { Part } from '../model.js';
import type { Bytes } from '../platform.js';
import type { SideFiles } from '../source/side-files.js';
import { toUtf8 } from '../text.js';
import { MeshMaterials } from './materials.js';
import { buildPieces } from './pieces.js';
import type { RawMesh } from './raw-mesh.js';

type MeshReader = (bytes: Bytes, job: Job, sideFiles: SideFiles) => RawMesh | Promise<RawMesh>;

const readers = {
  'binary-stl': async (): Promise<MeshReader> => (await import('./stl.js')).readBinaryStl,
  'text-stl': async (): Promise<MeshReader> => (await import('./stl.js')).readTextStl,
  ply: async (): Promise<MeshReader> => (await import('./ply.js')).readPly,
  obj: async (): Promise<MeshReader> => (await import('./obj.js')).readObj,
};

/** Reads a format that holds one mesh and no nodes. */
export async function readMesh(
  bytes: Bytes,
  format: keyof typeof readers,
  sideFiles: SideFiles,
  job: Job,
): Promise<Part[]> {
  // OBJ and PLY files often travel without their textures, and programs count on their loading all the same.
  sideFiles.toleratesByDefault = true;
  const read = await readers[format]();
  const mesh = await read(format === 'binary-stl' ? bytes : toUtf8(bytes), job, sideFiles);
  const materials = new MeshMaterials(sideFiles, job);
  const transform = identity();
  transform.set(mesh.origin, 12);
  const parts = buildPieces(mesh, job).map(async ({ geometry, material: index }) => {
    const material = await materials.get(mesh.materials?.[index]);
    // An OBJ gives normals to its faces alone.
    if (format === 'obj' && geometry.topology !== 'triangles') geometry.normals = undefined;
    // A scan's vertex colours are a coarse copy of its texture, not a tint.
    if (format === 'ply' && material.textures.baseColor) geometry.colors = undefined;
    return { primitive: { ...geometry, material }, transform };
  });
  return Promise.all(parts);
}
