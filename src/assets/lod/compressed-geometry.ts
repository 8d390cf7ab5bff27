import type { VertexLayout } from '../../gpu/layouts.js';
import type { Triangles } from '../mesh.js';
import type { Optimizer } from './optimizer.js';

/** A mesh's geometry on the host, in case a sensor comes to ask for levels of detail. It shrinks about fourfold. */
export class CompressedGeometry {
  private readonly vertexCount: number;
  private readonly indexCount: number;
  private readonly vertices: Uint8Array;
  private readonly indices: Uint8Array;

  constructor(
    private readonly optimizer: Optimizer,
    { vertices, indices }: Triangles,
    private readonly layout: VertexLayout,
  ) {
    const { encoder } = optimizer;
    this.vertexCount = vertices.length / layout.words;
    this.indexCount = indices.length;
    this.vertices = encoder.encodeVertexBufferLevel(bytesOf(vertices), this.vertexCount, layout.bytes, 0);
    this.indices = encoder.encodeIndexBuffer(bytesOf(indices), this.indexCount, 4);
  }

  /** As it was, but that a triangle may start at another corner. */
  restore(): Triangles {
    const { decoder } = this.optimizer;
    const vertices = new Uint32Array(this.vertexCount * this.layout.words);
    const indices = new Uint32Array(this.indexCount);
    decoder.decodeVertexBuffer(bytesOf(vertices), this.vertexCount, this.layout.bytes, this.vertices);
    decoder.decodeIndexBuffer(bytesOf(indices), this.indexCount, 4, this.indices);
    return { vertices, indices };
  }
}

function bytesOf({ buffer, byteOffset, byteLength }: Uint32Array): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
