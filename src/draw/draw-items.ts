import type { Batch, Level } from '../assets/mesh.js';
import { SIDE_BITS, Sides } from './cull/records.js';
import { Stream } from './stream.js';

/** An item is a range of indices, and its state. Its first five words are its sort keys, most significant first. */
export const ITEM = {
  /** 0 where opaque. Blended items of a scene count up from 1, far to near, and scenes share each step. */
  LAYER: 0,
  /** The batch's rank, above the bits of `Sides`. */
  BATCH: 1,
  /** 0, or 1 more than the index of a named texture array that stands in for the batch's own. */
  STAND_IN: 2,
  /** 0 where the item lies wholly inside its tile and needs no scissor, or else 1 more than the tile. */
  REGION: 3,
  /** The rank of the level of detail. */
  LEVEL: 4,
  FIRST_INDEX: 5,
  INDEX_COUNT: 6,
  /** The group whose placements are its instances, or where the size is 0, its one placement. */
  SOURCE: 7,
  GROUP_SIZE: 8,
  WORDS: 9,
} as const;

export function sidesOf(key: number): number {
  return key & (Sides.Mirrored | Sides.FromOutside);
}

/** In a shadow map, a wall with one side still stops light from the other. */
export function cullsBackFaces({ doubleSided }: Batch, sides: number, isShadowMap: boolean): boolean {
  return (sides & Sides.FromOutside) > 0 || !(doubleSided || isShadowMap);
}

/** What is left to sort: one item for each group that all scenes share, and one for each placement that is in none. */
export class DrawItems {
  readonly items = new Stream(ITEM.WORDS);
  /** Of blended items: the item, its tile, and its depth as a key that sorts far to near. */
  readonly blended = new Stream(3);

  reset(): void {
    this.items.count = 0;
    this.blended.count = 0;
  }

  addGroup(level: Level, group: number, size: number): void {
    this.add(level, sidesOf(group), 0, 0, group, size);
  }

  addAlone(level: Level, sides: number, standIn: number, region: number, placement: number): void {
    this.add(level, sides, standIn, region, placement, 0);
  }

  narrowLast(firstIndex: number, indexCount: number): void {
    const { words, count } = this.items;
    words[(count - 1) * ITEM.WORDS + ITEM.FIRST_INDEX] = firstIndex;
    words[(count - 1) * ITEM.WORDS + ITEM.INDEX_COUNT] = indexCount;
  }

  /** Marks all items from `first` on. */
  markBlended(first: number, tile: number, depth: number): void {
    const { blended } = this;
    for (let item = first; item < this.items.count; item++) {
      const at = blended.append();
      blended.words[at] = item;
      blended.words[at + 1] = tile;
      blended.floats[at + 2] = depth;
      // These flips make a float's bits sort as the float does.
      blended.words[at + 2] ^= (blended.words[at + 2] >> 31) | 0x80000000;
    }
  }

  private add(level: Level, sides: number, standIn: number, region: number, source: number, groupSize: number): void {
    const at = this.items.append();
    const { words } = this.items;
    words[at + ITEM.LAYER] = 0;
    words[at + ITEM.BATCH] = (level.batch.rank << SIDE_BITS) | sides;
    words[at + ITEM.STAND_IN] = standIn;
    words[at + ITEM.REGION] = region;
    words[at + ITEM.LEVEL] = level.rank;
    words[at + ITEM.FIRST_INDEX] = level.firstIndex;
    words[at + ITEM.INDEX_COUNT] = level.indexCount;
    words[at + ITEM.SOURCE] = source;
    words[at + ITEM.GROUP_SIZE] = groupSize;
  }
}
