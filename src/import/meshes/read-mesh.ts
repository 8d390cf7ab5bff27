import type { ModelFormat } from '../detect-format.js';
import { defaultMaterial, firstNonFinite, type Indices, identity, zeroNonFinite } from '../geometry.js';
import type { Job } from '../job.js';
import type { Part, Topology } from '../model.js';
import type { Bytes } from '../platform.js';
import { toUtf8 } from '../text.js';
import { readObj } from './obj.js';
import { readPly } from './ply.js';
import { checkIndices, type RawMesh } from './raw-mesh.js';
import { readBinaryStl, readTextStl } from './stl.js';
import { triangulate } from './triangulate.js';

const readers = { 'binary-stl': readBinaryStl, 'text-stl': readTextStl, ply: readPly, obj: readObj };

/** Reads a format that holds one bare mesh. */
export async function readMesh(bytes: Bytes, format: Exclude<ModelFormat, 'glb' | 'gltf'>, job: Job): Promise<Part[]> {
  const mesh: RawMesh = await readers[format](format === 'binary-stl' ? bytes : toUtf8(bytes), job);
  const { positions, corners, lines = new Uint32Array(), points = new Uint32Array() } = mesh;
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
    // These formats do not say which side is the front, and scans and CAD exports are often wound both ways.
    material: { ...defaultMaterial(), metallic: 0, doubleSided: true },
  };
  const transform = identity();
  transform.set(mesh.origin, 12);
  const lists: [Topology, Indices][] = [
    ['triangles', triangulate(mesh, job)],
    ['lines', lines],
    ['points', points],
  ];
  return lists
    .filter(([, indices]) => indices.length > 0)
    .map(([topology, indices]) => {
      // An OBJ gives normals to its faces alone.
      const unlit = format === 'obj' && topology !== 'triangles';
      return { primitive: { ...attributes, ...(unlit && { normals: undefined }), topology, indices }, transform };
    });
}

function decodeColors(colors: Float32Array, toLinear: boolean): void {
  // Some writers put 0 to 255 in floats.
  const scale = colors.some((value) => value > 2) ? 1 / 255 : 1;
  for (let i = 0; i < colors.length; i++) {
    if (i % 4 === 3) continue;
    const value = Math.min(Math.max(colors[i] * scale, 0), 1);
    colors[i] = !toLinear ? value : value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  }
}
