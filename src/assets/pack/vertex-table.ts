import { scratchWords } from '../../math/scratch.js';

const scratch = scratchWords();

/** Numbers the vertices of many pieces from 0, in order of first use. A table lasts until the next is made. */
export class VertexTable {
  count = 0;
  /** For each vertex, the piece that it came from, and its index there. */
  readonly pieces: Uint32Array;
  readonly vertices: Uint32Array;
  // Hash chains of number + 1. Neighbouring vertices take neighbouring buckets, which is kind to the cache.
  private readonly heads: Uint32Array;
  private readonly links: Uint32Array;

  constructor(capacity: number) {
    const words = scratch(3 * capacity + 2 ** (32 - Math.clz32(capacity)));
    this.pieces = words.subarray(0, capacity);
    this.vertices = words.subarray(capacity, 2 * capacity);
    this.links = words.subarray(2 * capacity, 3 * capacity);
    this.heads = words.subarray(3 * capacity).fill(0);
  }

  numberOf(piece: number, vertex: number): number {
    const bucket = (vertex + Math.imul(piece, 0x9e3779b1)) & (this.heads.length - 1);
    for (let link = this.heads[bucket]; link > 0; link = this.links[link - 1]) {
      if (this.vertices[link - 1] === vertex && this.pieces[link - 1] === piece) return link - 1;
    }
    const number = this.count++;
    this.pieces[number] = piece;
    this.vertices[number] = vertex;
    this.links[number] = this.heads[bucket];
    this.heads[bucket] = number + 1;
    return number;
  }
}
