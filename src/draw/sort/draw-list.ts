import type { Level } from '../../assets/mesh.js';
import { PULL } from '../../gpu/layouts.js';
import { Stream } from '../../gpu/stream.js';
import { RadixSorter } from '../../math/radix-sort.js';
import { type DrawItems, ITEM } from '../cull/draw-items.js';
import type { VisibleInstances } from '../cull/visible-instances.js';

/** The arguments of `drawIndexed`, laid out as an indirect buffer takes them. */
export const COMMAND = {
  INDEX_COUNT: 0,
  INSTANCE_COUNT: 1,
  FIRST_INDEX: 2,
  BASE_VERTEX: 3,
  FIRST_INSTANCE: 4,
  WORDS: 5,
} as const;

/** Commands with no state change between them. */
export const SPAN = {
  /** An item that has that state. */
  ITEM: 0,
  /** The page that holds the span's instances. */
  PAGE: 1,
  FIRST_COMMAND: 2,
  END_COMMAND: 3,
  WORDS: 4,
} as const;

/** Sorts items by state, and turns each run of equal ones into as few draw commands as there can be. */
export class DrawList {
  /** The number of instances, then each one's place among the visible instances. */
  order: Int32Array = new Int32Array(0);
  instanceCount = 0;
  readonly commands = new Stream(COMMAND.WORDS);
  readonly spans = new Stream(SPAN.WORDS);
  triangles = 0;
  private readonly sorter = new RadixSorter();

  /** @param pageSize How many instances one buffer holds: a multiple of `PULL.COPIES`. */
  constructor(readonly pageSize: number) {}

  build(found: DrawItems, visible: VisibleInstances, levels: readonly Level[]): void {
    const { sorter } = this;
    const { words: items, count } = found;
    sorter.reset(count);
    for (let key: number = ITEM.LEVEL; key >= 0; key--) sorter.sortBy(items, ITEM.WORDS, key);

    this.commands.count = 0;
    this.spans.count = 0;
    this.triangles = 0;
    const { order } = sorter;
    let end = 0;
    for (let next = 0; next < count; ) {
      const item = order[next] * ITEM.WORDS;
      const start = end;
      do end += items[order[next++] * ITEM.WORDS + ITEM.GROUP_SIZE] || 1;
      while (next < count && agree(items, item, order[next] * ITEM.WORDS, ITEM.BATCH, ITEM.SOURCE));
      this.addInstances(items, item, levels[items[item + ITEM.LEVEL]], start, end);
    }
    this.instanceCount = end;
    this.order = visible.order(found, order, end);
  }

  private addInstances(
    items: Uint32Array,
    item: number,
    { batch, baseVertex }: Level,
    start: number,
    end: number,
  ): void {
    const { pageSize } = this;
    const firstIndex = items[item + ITEM.FIRST_INDEX];
    const indexCount = items[item + ITEM.INDEX_COUNT];
    if (batch.topology === 'triangles') this.triangles += (indexCount / 3) * (end - start);
    while (start < end) {
      const first = start % pageSize;
      const count = Math.min(end - start, pageSize - first);
      if (first === 0 || !this.continuesSpan(items, item)) this.openSpan(item, (start - first) / pageSize);
      if (batch.pulled) this.addBlocks(baseVertex, firstIndex, indexCount, first, first + count);
      else this.addCommand(baseVertex, firstIndex, indexCount, first, count);
      start += count;
    }
  }

  // The layer is not state: commands and their instances are drawn in order, so one span may pass through many.
  private continuesSpan(items: Uint32Array, item: number): boolean {
    const { words, count } = this.spans;
    return agree(items, item, words[(count - 1) * SPAN.WORDS + SPAN.ITEM], ITEM.BATCH, ITEM.LEVEL);
  }

  private openSpan(item: number, page: number): void {
    const at = this.spans.append();
    const { words } = this.spans;
    words[at + SPAN.ITEM] = item;
    words[at + SPAN.PAGE] = page;
    words[at + SPAN.FIRST_COMMAND] = this.commands.count;
  }

  /** Instances of a pulled mesh: the rest of one block of copies, then whole blocks, then the start of another. */
  private addBlocks(baseVertex: number, firstIndex: number, indexCount: number, first: number, end: number): void {
    const { COPIES } = PULL;
    while (first < end) {
      const copy = first % COPIES;
      const copies = Math.min(COPIES - copy, end - first);
      const blocks = copies === COPIES ? Math.floor((end - first) / COPIES) : 1;
      this.addCommand(baseVertex, firstIndex + copy * indexCount, copies * indexCount, (first - copy) / COPIES, blocks);
      first += copies * blocks;
    }
  }

  private addCommand(
    baseVertex: number,
    firstIndex: number,
    indexCount: number,
    firstInstance: number,
    instanceCount: number,
  ): void {
    const { commands, spans } = this;
    const at = commands.append();
    const { words } = commands;
    words[at + COMMAND.INDEX_COUNT] = indexCount;
    words[at + COMMAND.INSTANCE_COUNT] = instanceCount;
    words[at + COMMAND.FIRST_INDEX] = firstIndex;
    words[at + COMMAND.BASE_VERTEX] = baseVertex;
    words[at + COMMAND.FIRST_INSTANCE] = firstInstance;
    spans.words[(spans.count - 1) * SPAN.WORDS + SPAN.END_COMMAND] = commands.count;
  }
}

function agree(items: Uint32Array, a: number, b: number, firstWord: number, endWord: number): boolean {
  for (let word = firstWord; word < endWord; word++) if (items[a + word] !== items[b + word]) return false;
  return true;
}
