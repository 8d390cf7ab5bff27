import { SURFACE, type VertexLayout } from '../../gpu/layouts.js';
import { withRoom } from '../../math/arrays.js';
import { scratchWords } from '../../math/scratch.js';
import type { BvhBuilder } from '../bvh/bvh-builder.js';
import { elementCount, type MergeGroup } from '../merge/merge-plan.js';
import { placeVertex } from '../merge/partition.js';
import { CORNERS, type PackedGeometry } from '../mesh.js';
import { VertexPacker } from './vertex-packer.js';
import { VertexTable } from './vertex-table.js';

/** Small meshes keep their file's order, so that a decal which comes after its surface wins the tie in depth. */
const MAX_ORDERED_ELEMENTS = 128;
/** The least alpha that is stored as 255, as a unorm16. */
const OPAQUE_ALPHA = 0xff80;

const cornerScratch = scratchWords();

/** Turns the chunks of one merge group into the vertices, indices and hierarchies that the GPU takes. */
export class ChunkPacker {
  private readonly corners: number;
  private readonly packers: VertexPacker[];
  /** Where each piece's elements start, and where the last ends. */
  private readonly pieceStarts = [0];
  private readonly ordered: Uint32Array;
  private positions = new Float32Array(0);
  private words = new Uint32Array(0);
  private nodes = new Int32Array(0);
  private numbers = new Int32Array(0);
  private sources = new Uint32Array(0);
  private piece = 0;

  /** @param origin Is taken from every position. */
  constructor(
    private readonly group: MergeGroup,
    chunks: readonly Uint32Array[],
    private readonly layout: VertexLayout,
    private readonly origin: Float64Array,
    private readonly builder: BvhBuilder,
  ) {
    this.corners = CORNERS[group.style.topology];
    this.packers = group.pieces.map((piece) => new VertexPacker(piece, layout, origin));
    for (const [i, piece] of group.pieces.entries()) this.pieceStarts.push(this.pieceStarts[i] + elementCount(piece));
    const mostIndices = chunks.reduce((most, { length }) => Math.max(most, length), 0) * this.corners;
    this.ordered = new Uint32Array(mostIndices);
  }

  /** The result's arrays are reused by the next call. */
  pack(elements: Uint32Array): PackedGeometry {
    const { corners, layout } = this;
    const table = new VertexTable(elements.length * corners);
    const unordered = this.gatherCorners(elements, table);
    const keepsOrder = this.group.style.alphaMode === 'blend' || elements.length <= MAX_ORDERED_ELEMENTS;
    const built = this.builder.build({
      positions: this.gatherPositions(table),
      indices: unordered,
      corners,
      keepsOrder,
    });

    // The hierarchy's order suits a vertex cache too, once vertices are numbered by first use.
    const indices = this.ordered.subarray(0, unordered.length);
    this.numbers = withRoom(this.numbers, table.count).fill(-1);
    this.sources = withRoom(this.sources, table.count);
    const { numbers } = this;
    const sources = this.sources.subarray(0, table.count);
    this.words = withRoom(this.words, table.count * layout.words);
    const vertices = this.words.subarray(0, table.count * layout.words).fill(0);
    const floats = new Float32Array(vertices.buffer);
    let surfaces = 0;
    let translucent = true;
    for (let element = 0, to = 0, count = 0; element < elements.length; element++) {
      for (let from = built.order[element] * corners, end = from + corners; from < end; from++) {
        const vertex = unordered[from];
        if (numbers[vertex] < 0) {
          const at = count * layout.words;
          sources[count] = table.vertices[vertex];
          surfaces |= this.packers[table.pieces[vertex]].pack(vertices, floats, at, sources[count]);
          if (vertices[at + layout.offsets.material + 1] >>> 16 >= OPAQUE_ALPHA) translucent = false;
          numbers[vertex] = count++;
        }
        indices[to++] = numbers[vertex];
      }
    }
    const { clusters, hierarchy } = built;
    return {
      vertices,
      indices,
      sources,
      clusters,
      hierarchy: hierarchy && { ...hierarchy, nodes: this.keep(hierarchy.nodes) },
      faceted: (surfaces & SURFACE.FACETED) !== 0,
      translucent: translucent && this.group.style.alphaMode === 'blend',
    };
  }

  /** The builder is shared, and another renderer may use it before its nodes are uploaded. */
  private keep(nodes: Int32Array): Int32Array {
    this.nodes = withRoom(this.nodes, nodes.length);
    this.nodes.set(nodes);
    return this.nodes.subarray(0, nodes.length);
  }

  /** Returns the elements' corners, as numbers in `table`. */
  private gatherCorners(elements: Uint32Array, table: VertexTable): Uint32Array {
    const { corners } = this;
    const unordered = cornerScratch(elements.length * corners);
    for (let i = 0; i < elements.length; i++) {
      const piece = this.pieceOf(elements[i]);
      const { primitive, mirrored } = this.group.pieces[piece];
      const first = (elements[i] - this.pieceStarts[piece]) * corners;
      for (let corner = 0; corner < corners; corner++) {
        const from = mirrored && corner > 0 ? corners - corner : corner;
        unordered[i * corners + corner] = table.numberOf(piece, primitive.indices[first + from]);
      }
    }
    return unordered;
  }

  private gatherPositions(table: VertexTable): Float32Array {
    const { origin } = this;
    this.positions = withRoom(this.positions, table.count * 3);
    const { positions } = this;
    const point = new Float64Array(3);
    for (let vertex = 0; vertex < table.count; vertex++) {
      placeVertex(point, this.group.pieces[table.pieces[vertex]], table.vertices[vertex]);
      for (let axis = 0; axis < 3; axis++) positions[vertex * 3 + axis] = point[axis] - origin[axis];
    }
    return positions.subarray(0, table.count * 3);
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
