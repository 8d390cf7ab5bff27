/** The entry to all that only levels of detail need. A page that asks for none never downloads it. */
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import type { Triangles } from '../mesh.js';
import { bytesOf, type CompressedGeometry } from './compressed-geometry.js';
import { simplify } from './simplify.js';

export const ready = Promise.all([MeshoptDecoder.ready, MeshoptSimplifier.ready]);

export interface CoarserLevel extends Triangles {
  /** How far the level strays from the mesh, in the mesh's units. */
  readonly error: number;
}

/** @param lockBorder For a chunk, whose neighbours may be drawn at another level. */
export function makeLevels(compressed: CompressedGeometry, lockBorder: boolean): CoarserLevel[] {
  const { layout, vertexCount, indexCount } = compressed;
  const vertices = new Uint32Array(vertexCount * layout.words);
  const indices = new Uint32Array(indexCount);
  MeshoptDecoder.decodeVertexBuffer(bytesOf(vertices), vertexCount, layout.bytes, compressed.vertices);
  MeshoptDecoder.decodeIndexBuffer(bytesOf(indices), indexCount, 4, compressed.indices);
  return simplify({ vertices, indices }, layout, lockBorder).map((level) => ({ ...level, vertices }));
}
