import { withRoom } from '../math/arrays.js';

/** Records of 32-bit words that are written anew each frame, into storage that is kept. */
export class Stream {
  count = 0;
  /** The same bytes, both ways. Growing replaces them. */
  words = new Uint32Array(0);
  floats = new Float32Array(0);

  constructor(readonly recordWords: number) {}

  get byteLength(): number {
    return this.count * this.recordWords * 4;
  }

  /** Makes room for more records without counting them, and returns their first word. They hold stale values. */
  reserve(records = 1): number {
    const at = this.count * this.recordWords;
    if (at + records * this.recordWords > this.words.length) this.grow(at + records * this.recordWords);
    return at;
  }

  append(records = 1): number {
    const at = this.reserve(records);
    this.count += records;
    return at;
  }

  repeatLast(): void {
    const at = this.append();
    this.words.copyWithin(at, at - this.recordWords, at);
  }

  appendFloats(values: Float64Array): void {
    const at = this.append(values.length / this.recordWords);
    this.floats.set(values, at);
  }

  private grow(words: number): void {
    this.words = withRoom(this.words, words);
    this.floats = new Float32Array(this.words.buffer);
  }
}
