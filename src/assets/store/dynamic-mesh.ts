import type { Bounds } from '../../api/types.js';
import { SURFACE, type VertexLayout } from '../../gpu/layouts.js';
import type { Primitive } from '../../import/model.js';
import { Extent } from '../../math/box.js';
import { packDirection } from '../../math/packing.js';
import { SmoothNormals } from '../analyze/smooth-normals.js';
import type { PackedGeometry } from '../mesh.js';
import type { Deformable } from '../template.js';
import type { StoredMesh } from './mesh-store.js';

interface Chunk {
  readonly stored: StoredMesh;
  /** The same bytes, both ways: the host's copy of the chunk's vertices. */
  readonly words: Uint32Array<ArrayBuffer>;
  readonly floats: Float32Array;
  readonly sources: Uint32Array;
}

const direction = new Float64Array(3);
const chunkExtent = new Extent();
const wholeExtent = new Extent();

/** A mesh whose vertices move. An update rewrites them in place, and allocates nothing. */
export class DynamicMesh implements Deformable {
  private readonly chunks: Chunk[] = [];
  readonly vertexCount: number;
  private readonly isSurface: boolean;
  /** Recomputes the normals of a mesh that was added with some. One that was added without stays flat. */
  private readonly smooth: SmoothNormals | undefined;

  constructor(
    private readonly queue: GPUQueue,
    primitive: Primitive,
    private readonly layout: VertexLayout,
    private readonly bounds: Bounds,
  ) {
    this.vertexCount = primitive.positions.length / 3;
    this.isSurface = primitive.topology === 'triangles';
    this.smooth = this.isSurface && primitive.normals ? new SmoothNormals(primitive, primitive.normals) : undefined;
  }

  addChunk(stored: StoredMesh, { vertices, sources }: PackedGeometry): void {
    const words = vertices.slice();
    this.chunks.push({ stored, words, floats: new Float32Array(words.buffer), sources: sources.slice() });
  }

  update(positions: Float32Array, given: Float32Array | undefined): void {
    const { layout, bounds } = this;
    const normals = given ?? this.smooth?.of(positions);
    wholeExtent.reset();
    for (const chunk of this.chunks) {
      this.writePositions(chunk, positions);
      this.writeNormals(chunk, normals);
      const { mesh, vertices } = chunk.stored;
      chunkExtent.writeBox(mesh.box, 0);
      wholeExtent.add(chunkExtent);
      this.queue.writeBuffer(vertices.page.resource, vertices.offset * layout.bytes, chunk.words);
    }
    for (let axis = 0; axis < 3; axis++) {
      bounds.min[axis] = wholeExtent.min[axis];
      bounds.max[axis] = wholeExtent.max[axis];
    }
  }

  private writePositions({ floats, sources }: Chunk, positions: Float32Array): void {
    const { words: stride, offsets } = this.layout;
    chunkExtent.reset();
    for (let vertex = 0, at = offsets.position; vertex < sources.length; vertex++, at += stride) {
      for (let axis = 0; axis < 3; axis++) floats[at + axis] = positions[sources[vertex] * 3 + axis];
      chunkExtent.addPoint(floats, at);
    }
  }

  private writeNormals({ words, sources, stored }: Chunk, normals: Float32Array | undefined): void {
    if (!normals && !this.isSurface) return;
    const { words: stride, offsets } = this.layout;
    const faceted = stored.style.faceted ? SURFACE.FACETED : 0;
    for (let vertex = 0, at = 0; vertex < sources.length; vertex++, at += stride) {
      for (let axis = 0; axis < 3; axis++) direction[axis] = normals ? normals[sources[vertex] * 3 + axis] : 0;
      const hasNormal = direction[0] !== 0 || direction[1] !== 0 || direction[2] !== 0;
      if (hasNormal) words[at + offsets.normal] = packDirection(direction);
      words[at + offsets.material + 2] = (words[at + offsets.material + 2] & ~faceted) | (hasNormal ? 0 : faceted);
    }
  }
}
