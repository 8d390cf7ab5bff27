import { PULL } from '../../gpu/layouts.js';
import { withRoom } from '../../math/arrays.js';

/** Meshes of up to this many indices and vertices are drawn in blocks, as `PULL` describes. */
const MAX_PULLED_INDICES = 3 * 64;
/** Copies are worth their memory for a few meshes that are used often, not for a file of ten thousand. */
export const MAX_PULLED_MESHES_PER_FILE = 512;

/** How a level's indices are stored. */
export interface IndexPlan {
  pulled: boolean;
  format: GPUIndexFormat;
  /** The room that they take, in words of 32 bits. */
  words: number;
}

export function planIndices({ length }: Uint32Array, vertexCount: number, mayPull: boolean): IndexPlan {
  if (mayPull && Math.max(length, vertexCount) <= MAX_PULLED_INDICES) {
    return { pulled: true, format: 'uint32', words: length * PULL.COPIES };
  }
  // Some backends end a list at 0xffff, as they do a strip.
  if (vertexCount <= 0xffff) return { pulled: false, format: 'uint16', words: Math.ceil(length / 2) };
  return { pulled: false, format: 'uint32', words: length };
}

interface EncodedIndices {
  /** Starts with the plan's words, and is reused by the next call. */
  words: Uint32Array<ArrayBuffer>;
  /** What a draw adds to each index. */
  baseVertex: number;
}

export class IndexEncoder {
  private scratch = new Uint32Array(0);

  /** @param firstVertex The mesh's, in its vertex buffer. */
  encode(indices: Uint32Array, { format, words, pulled }: IndexPlan, firstVertex: number): EncodedIndices {
    this.scratch = withRoom(this.scratch, words);
    const { scratch } = this;
    if (!pulled) {
      (format === 'uint16' ? new Uint16Array(scratch.buffer) : scratch).set(indices);
      return { words: scratch, baseVertex: firstVertex };
    }
    const inRun = firstVertex % PULL.RUN;
    for (let copy = 0, at = 0; copy < PULL.COPIES; copy++) {
      for (let i = 0; i < indices.length; i++) scratch[at++] = interleave(indices[i] + inRun, copy);
    }
    return { words: scratch, baseVertex: interleave(firstVertex - inRun, 0) };
  }
}

function interleave(vertex: number, copy: number): number {
  return (Math.floor(vertex / PULL.RUN) * PULL.COPIES + copy) * PULL.RUN + (vertex % PULL.RUN);
}
