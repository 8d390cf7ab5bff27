/** Ids that were given back, as a binary min-heap: the lowest is found without a search through those in use. */
export class FreeIds {
  private readonly heap: number[] = [];

  add(id: number): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1] > id; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = id;
  }

  takeLowest(): number | undefined {
    const { heap } = this;
    const last = heap.pop();
    if (last === undefined || heap.length === 0) return last;
    const lowest = heap[0];
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
      if (heap[child] >= last) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return lowest;
  }

  clear(): void {
    this.heap.length = 0;
  }
}
