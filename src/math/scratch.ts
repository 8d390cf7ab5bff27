import { GROWTH } from './arrays.js';

/**
 * Returns a lender of working memory. Each loan lasts until the next, and holds stale values. Loading many files then
 * leaves one array to the garbage collector, and not one for each.
 */
export function scratchWords(): (length: number) => Uint32Array<ArrayBuffer> {
  let kept: WeakRef<Uint32Array<ArrayBuffer>> | undefined;
  return (length) => {
    let words = kept?.deref();
    if (!words || words.length < length) {
      words = new Uint32Array(Math.max(length, Math.ceil((words?.length ?? 0) * GROWTH)));
      kept = new WeakRef(words);
    }
    return words.subarray(0, length);
  };
}
