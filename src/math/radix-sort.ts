import { withRoom } from './arrays.js';

// 2,048 counters stay in the first-level cache, and three passes cover any key.
const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;

/** Orders items by integer keys in linear time. Sorts are stable, so sort by the least significant key first. */
export class RadixSorter {
  /** Item numbers; the first `count` are in use. */
  order = new Uint32Array(0);
  count = 0;
  private spare = new Uint32Array(0);
  private readonly starts = new Uint32Array(DIGIT_MASK + 1);

  /** Starts over with the items 0 to `count - 1`. */
  reset(count: number): void {
    this.order = withRoom(this.order, count);
    this.spare = withRoom(this.spare, count);
    this.count = count;
    for (let i = 0; i < count; i++) this.order[i] = i;
  }

  /** The key of an item is `keys[item * stride + offset]`. */
  sortBy(keys: Uint32Array, stride = 1, offset = 0): void {
    const { count, starts } = this;
    let varyingBits = 0;
    for (let item = 1; item < count; item++) varyingBits |= keys[item * stride + offset] ^ keys[offset];

    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      // Bits in which all keys agree may as well be 0, which leaves fewer counters to sum.
      const mask = (varyingBits >>> shift) & DIGIT_MASK;
      if (mask === 0) continue;
      const { order, spare } = this;
      starts.fill(0, 0, mask + 1);
      for (let item = 0; item < count; item++) starts[(keys[item * stride + offset] >>> shift) & mask]++;
      for (let digit = 0, sum = 0; digit <= mask; digit++) {
        const size = starts[digit];
        starts[digit] = sum;
        sum += size;
      }
      for (let i = 0; i < count; i++) {
        const item = order[i];
        spare[starts[(keys[item * stride + offset] >>> shift) & mask]++] = item;
      }
      this.order = spare;
      this.spare = order;
    }
  }
}
