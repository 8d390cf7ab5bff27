import { withRoom } from '../math/arrays.js';

/** Records of 32-bit words that are written anew each frame, into storage that is kept. */
export class Stream {
  count = 0;
  /** The same bytes, both ways. `append` may replace them. */
  words = new Uint32Array(0);
  floats = new Float32Array(0);

  constructor(readonly recordWords: number) {}

  get byteLength(): number {
    return this.count * this.recordWords * 4;
  }

  /** Returns the first word of `records` new records, which hold whatever was there before. */
  append(records = 1): number {
    const at = this.count * this.recordWords;
    this.count += records;
    const end = this.count * this.recordWords;
    if (end > this.words.length) {
      this.words = withRoom(this.words, end);
      this.floats = new Float32Array(this.words.buffer);
    }
    return at;
  }
}
