import type { Batch, Level } from '../mesh.js';

const ALPHA_ORDER = { opaque: 0, mask: 1, blend: 2 };

/**
 * Knows every live level and its batch, and their order of drawing. That order settles ties in depth, so it
 * follows from the order of the user's calls alone, never from which file happened to load first.
 */
export class BatchTable {
  /** By rank, once `sort` has run. It is replaced, never changed. */
  levels: readonly Level[] = [];
  slotCount = 0;
  private readonly freeSlots: number[] = [];
  private readonly batches = new Map<string, { batch: Batch; levelCount: number }>();
  private readonly fileNumbers = new Map<Level, number>();
  private sorted = true;

  add(
    state: Omit<Batch, 'key' | 'rank'>,
    range: Omit<Level, 'batch' | 'slot' | 'rank'>,
    fileNumber: number,
  ): { level: Level; free(): void } {
    const key = batchKey(state);
    const entry = this.batches.get(key) ?? { batch: { ...state, key, rank: 0 }, levelCount: 0 };
    this.batches.set(key, entry);
    entry.levelCount++;
    const level = {
      mesh: range.mesh,
      slot: this.freeSlots.pop() ?? this.slotCount++,
      batch: entry.batch,
      firstIndex: range.firstIndex,
      indexCount: range.indexCount,
      baseVertex: range.baseVertex,
      error: range.error,
      clusters: range.clusters,
      largeTriangles: range.largeTriangles,
      solid: range.solid,
      rank: 0,
    };
    this.fileNumbers.set(level, fileNumber);
    this.sorted = false;
    const free = (): void => {
      if (--entry.levelCount === 0) this.batches.delete(key);
      this.fileNumbers.delete(level);
      this.freeSlots.push(level.slot);
      this.sorted = false;
    };
    return { level, free };
  }

  /** Brings ranks up to date. It costs nothing unless files came or went. */
  sort(): void {
    if (this.sorted) return;
    this.sorted = true;
    const batches = [...this.batches].sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [rank, [, { batch }]] of batches.entries()) batch.rank = rank;
    this.levels = [...this.fileNumbers].sort(([, a], [, b]) => a - b).map(([level]) => level);
    for (const [rank, level] of this.levels.entries()) level.rank = rank;
  }
}

/** What is dearest to switch comes first. Masked surfaces follow opaque ones, since they defeat early depth tests. */
function batchKey(state: Omit<Batch, 'key' | 'rank'>): string {
  const { alphaMode, topology, pulled, skinned, faceted, doubleSided, textures, vertices, indices, materials } = state;
  const traits = [pulled, skinned, faceted, doubleSided, state.translucent, state.labels];
  const pipeline = [ALPHA_ORDER[alphaMode], topology, traits, textures.map(Boolean)];
  return [
    pipeline,
    vertices.name,
    indices.name,
    state.indexFormat,
    materials?.name,
    textures.map((binding) => binding?.key),
  ].join('|');
}
