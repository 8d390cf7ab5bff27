import { withRoom } from './arrays.js';

/**
 * Returns a lender of working memory, for code that is done with it before it waits or returns. Loading many files then
 * leaves one array to the garbage collector, and not one for each. The words hold stale values.
 */
export function scratchWords(): (length: number) => Uint32Array {
  let kept: WeakRef<Uint32Array> | undefined;
  return (length) => {
    const last = kept?.deref();
    const words = withRoom(last ?? new Uint32Array(length), length);
    if (words !== last) kept = new WeakRef(words);
    return words.subarray(0, length);
  };
}
