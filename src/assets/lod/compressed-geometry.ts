import type { VertexLayout } from '../../gpu/layouts.js';
import type { Triangles } from '../mesh.js';

/** A mesh's geometry on the host, in case a sensor comes to ask for levels of detail. It shrinks about fourfold. */
export interface CompressedGeometry {
  readonly layout: VertexLayout;
  readonly vertexCount: number;
  readonly indexCount: number;
  readonly vertices: Uint8Array;
  readonly indices: Uint8Array;
}

export async function compress({ vertices, indices }: Triangles, layout: VertexLayout): Promise<CompressedGeometry> {
  const { MeshoptEncoder: encoder } = await import('meshoptimizer/encoder');
  await encoder.ready;
  const vertexCount = vertices.length / layout.words;
  return {
    layout,
    vertexCount,
    indexCount: indices.length,
    vertices: encoder.encodeVertexBufferLevel(bytesOf(vertices), vertexCount, layout.bytes, 0),
    indices: encoder.encodeIndexBuffer(bytesOf(indices), indices.length, 4),
  };
}

export function bytesOf({ buffer, byteOffset, byteLength }: Uint32Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
