import { PULL } from '../../gpu/layouts.js';
import { withRoom } from '../../math/arrays.js';

/** Meshes of up to this many indices are drawn in blocks, as `PULL` describes. */
const MAX_PULLED_INDICES = 3 * 64;
/** Copies are worth their memory for a few meshes that are used often, not for a file of ten thousand. */
export const MAX_PULLED_MESHES_PER_FILE = 512;

/** How a level's indices are stored. */
export interface IndexPlan {
  pulled: boolean;
  format: GPUIndexFormat;
  /** Of 32 bits, in either format. */
  words: number;
}

export function planIndices({ length }: Uint32Array, vertexCount: number, mayPull: boolean): IndexPlan {
  if (mayPull && length <= MAX_PULLED_INDICES) return { pulled: true, format: 'uint32', words: length * PULL.COPIES };
  // Some backends end a list at 0xffff, as they do a strip.
  if (vertexCount <= 0xffff) return { pulled: false, format: 'uint16', words: Math.ceil(length / 2) };
  return { pulled: false, format: 'uint32', words: length };
}

export class IndexEncoder {
  private scratch = new Uint32Array(0);

  /** The result starts with the plan's words, and is reused by the next call. */
  encode(indices: Uint32Array, { format, words }: IndexPlan): Uint32Array<ArrayBuffer> {
    this.scratch = withRoom(this.scratch, words);
    const { scratch } = this;
    if (format === 'uint16') {
      new Uint16Array(scratch.buffer).set(indices);
      return scratch;
    }
    for (let copy = 0, at = 0; at < words; copy++) {
      for (let i = 0; i < indices.length; i++) scratch[at++] = indices[i] | (copy << PULL.COPY_SHIFT);
    }
    return scratch;
  }
}
