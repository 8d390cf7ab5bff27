import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import type { VertexLayout } from '../../gpu/layouts.js';
import type { Triangles } from '../mesh.js';

/** A mesh's geometry on the host, about a quarter of its size. */
export class CompressedGeometry {
  private readonly vertexCount: number;
  private readonly indexCount: number;
  private readonly vertices: Uint8Array;
  private readonly indices: Uint8Array;

  constructor(
    { vertices, indices }: Triangles,
    private readonly layout: VertexLayout,
  ) {
    this.vertexCount = vertices.length / layout.words;
    this.indexCount = indices.length;
    this.vertices = MeshoptEncoder.encodeVertexBufferLevel(bytesOf(vertices), this.vertexCount, layout.bytes, 0);
    this.indices = MeshoptEncoder.encodeIndexBuffer(bytesOf(indices), this.indexCount, 4);
  }

  /** The geometry as it was, but that a triangle may start at another corner. */
  restore(): Triangles {
    const vertices = new Uint32Array(this.vertexCount * this.layout.words);
    const indices = new Uint32Array(this.indexCount);
    MeshoptDecoder.decodeVertexBuffer(bytesOf(vertices), this.vertexCount, this.layout.bytes, this.vertices);
    MeshoptDecoder.decodeIndexBuffer(bytesOf(indices), this.indexCount, 4, this.indices);
    return { vertices, indices };
  }
}

function bytesOf({ buffer, byteOffset, byteLength }: Uint32Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
