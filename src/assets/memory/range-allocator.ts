/** Hands out ranges of a growable buffer, lowest free offset first. */
export class RangeAllocator {
  capacity = 0;
  used = 0;
  /** The free ranges, in order and never touching. */
  private readonly gaps: { start: number; end: number }[] = [];

  /** Where the last range in use ends. */
  get end(): number {
    const last = this.gaps.at(-1);
    return last?.end === this.capacity ? last.start : this.capacity;
  }

  /** Returns the offset of `size` free elements, or `undefined` when the buffer has to grow. */
  allocate(size: number): number | undefined {
    const index = this.gaps.findIndex(({ start, end }) => end - start >= size);
    if (index < 0) return undefined;
    const gap = this.gaps[index];
    gap.start += size;
    this.used += size;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    return gap.start - size;
  }

  free(offset: number, size: number): void {
    this.used -= size;
    this.addGap(offset, offset + size);
  }

  grow(capacity: number): void {
    this.addGap(this.capacity, capacity);
    this.capacity = capacity;
  }

  private addGap(start: number, end: number): void {
    const { gaps } = this;
    let index = gaps.findLastIndex((gap) => gap.start < start) + 1;
    if (gaps[index]?.start === end) end = gaps.splice(index, 1)[0].end;
    if (gaps[index - 1]?.end === start) start = gaps.splice(--index, 1)[0].start;
    gaps.splice(index, 0, { start, end });
  }
}
