/** Enough to overlap reading with decoding, and few enough to bound open files and memory. */
const PARALLEL_READS = 8;

/** `Promise.all` of `work` on each item, a few at a time. It rejects only once none is running any more. */
export async function mapParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures: unknown[] = [];
  const queue = items.entries();
  const run = async (): Promise<void> => {
    for (const [index, item] of queue) {
      try {
        if (failures.length === 0) results[index] = await work(item);
      } catch (error) {
        failures.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(PARALLEL_READS, items.length) }, run));
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Starts the work for a key once. A failure is not remembered: the file may be there next time. */
export function once<Key, Result>(
  started: Map<Key, Promise<Result>>,
  key: Key,
  work: () => Promise<Result>,
): Promise<Result> {
  let result = started.get(key);
  if (!result) {
    result = work();
    started.set(key, result);
    result.catch(() => started.delete(key));
  }
  return result;
}
