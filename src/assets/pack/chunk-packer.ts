import { SURFACE, type VertexLayout } from '../../gpu/layouts.js';
import { withRoom } from '../../math/arrays.js';
import { elementCount, type MergeGroup } from '../merge/merge-plan.js';
import { type Chunk, MAX_CLUSTER_ELEMENTS } from '../merge/partition.js';
import { CORNERS, type PackedGeometry } from '../mesh.js';
import { MAX_TRIVIAL_TRIANGLES, type Optimizer, optimizeVertexCache } from './optimizer.js';
import { VertexPacker } from './vertex-packer.js';
import { VertexTable } from './vertex-table.js';

/** Turns the chunks of one group into the vertices and indices that the GPU takes. */
export class ChunkPacker {
  private readonly corners: number;
  private readonly packers: VertexPacker[];
  /** Where each piece's elements start, and where the last ends. */
  private readonly pieceStarts = [0];
  private readonly chunkVertices: VertexTable;
  private readonly clusterVertices: VertexTable;
  private readonly chunkIndices: Uint32Array;
  private chunkWords = new Uint32Array(0);
  private piece = 0;

  constructor(
    private readonly group: MergeGroup,
    chunks: readonly Chunk[],
    private readonly layout: VertexLayout,
    origin: Float64Array,
    private readonly optimizer: Optimizer | undefined,
  ) {
    this.corners = CORNERS[group.style.topology];
    this.packers = group.pieces.map((piece) => new VertexPacker(piece, layout, origin));
    for (const [i, piece] of group.pieces.entries()) this.pieceStarts.push(this.pieceStarts[i] + elementCount(piece));
    const largestChunk = chunks.reduce((most, { elements }) => Math.max(most, elements.length), 0);
    const largestCluster = Math.min(largestChunk, MAX_CLUSTER_ELEMENTS);
    this.chunkVertices = new VertexTable(largestChunk * this.corners);
    this.clusterVertices = new VertexTable(largestCluster * this.corners);
    this.chunkIndices = new Uint32Array(largestChunk * this.corners);
  }

  /** The result's arrays are reused by the next call. */
  pack({ elements, ends, nexts }: Chunk): PackedGeometry {
    const { corners, chunkVertices, clusterVertices, optimizer } = this;
    const reorder = corners === 3 && this.group.style.alphaMode !== 'blend';
    const indices = this.chunkIndices.subarray(0, elements.length * corners);
    chunkVertices.reset();
    let start = 0;
    for (const end of ends.filter((_, node) => nexts[node] === node + 1)) {
      const cluster = indices.subarray(start * corners, end * corners);
      this.gatherCluster(cluster, elements.subarray(start, end));
      if (optimizer && reorder && end - start > MAX_TRIVIAL_TRIANGLES) optimizeVertexCache(optimizer, cluster);
      for (let i = 0; i < cluster.length; i++) {
        cluster[i] = chunkVertices.numberOf(clusterVertices.pieces[cluster[i]], clusterVertices.vertices[cluster[i]]);
      }
      start = end;
    }

    const { count, pieces, vertices } = chunkVertices;
    this.chunkWords = withRoom(this.chunkWords, count * this.layout.words);
    const words = this.chunkWords.subarray(0, count * this.layout.words).fill(0);
    const floats = new Float32Array(words.buffer);
    let surfaces = 0;
    for (let i = 0; i < count; i++) {
      surfaces |= this.packers[pieces[i]].pack(words, floats, i * this.layout.words, vertices[i]);
    }
    return {
      vertices: words,
      indices,
      clusters: { ends: Uint32Array.from(ends, (end) => end * corners), nexts: Uint32Array.from(nexts) },
      faceted: (surfaces & SURFACE.FACETED) !== 0,
    };
  }

  /** Writes the elements' corners, numbered within the cluster. */
  private gatherCluster(out: Uint32Array, elements: Uint32Array): void {
    const { corners, clusterVertices } = this;
    clusterVertices.reset();
    for (let i = 0; i < elements.length; i++) {
      const piece = this.pieceOf(elements[i]);
      const { primitive, mirrored } = this.group.pieces[piece];
      const first = (elements[i] - this.pieceStarts[piece]) * corners;
      for (let corner = 0; corner < corners; corner++) {
        const from = mirrored && corner > 0 ? corners - corner : corner;
        out[i * corners + corner] = clusterVertices.numberOf(piece, primitive.indices[first + from]);
      }
    }
  }

  private pieceOf(element: number): number {
    const starts = this.pieceStarts;
    if (element >= starts[this.piece] && element < starts[this.piece + 1]) return this.piece;
    let low = 0;
    for (let high = starts.length - 1; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= element) low = middle;
      else high = middle;
    }
    this.piece = low;
    return low;
  }
}
