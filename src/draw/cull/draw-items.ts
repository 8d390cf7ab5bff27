import type { Batch, Level } from '../../assets/mesh.js';
import { Stream } from '../../gpu/stream.js';
import { FACING_BITS, Facing } from './records.js';

/** An item is a range of indices, and its state. Its first five words are its sort keys, most significant first. */
export const ITEM = {
  /** 0 where opaque. Blended items of a scene count up from 1, far to near, and scenes share each step. */
  LAYER: 0,
  /** The batch's rank, above the bits of `Facing`. */
  BATCH: 1,
  /** 0, or 1 more than the index of a named texture array that stands in for the batch's own. */
  TEXTURE_OVERRIDE: 2,
  /** 0 where the item lies wholly inside its tile and needs no scissor, or else 1 more than the tile. */
  REGION: 3,
  /** The rank of the level of detail. */
  LEVEL: 4,
  FIRST_INDEX: 5,
  INDEX_COUNT: 6,
  /** The group whose visible are its instances, or where the size is 0, its one instance. */
  SOURCE: 7,
  GROUP_SIZE: 8,
  WORDS: 9,
} as const;

export function facingOf(key: number): number {
  return key & (Facing.Mirrored | Facing.FromOutside);
}

/** In a shadow map, a wall with one side still stops light from the other. */
export function cullsBackFaces({ doubleSided }: Batch, sides: number, isShadowMap: boolean): boolean {
  return (sides & Facing.FromOutside) > 0 || !(doubleSided || isShadowMap);
}

/** What is left to sort: one item for each group that all scenes share, and one for each instance that is in none. */
export class DrawItems {
  readonly items = new Stream(ITEM.WORDS);
  /** Of blended items: the item, its tile, and its depth as a key that sorts far to near. */
  readonly blended = new Stream(3);

  reset(): void {
    this.items.count = 0;
    this.blended.count = 0;
  }

  addGroup(level: Level, group: number, size: number): void {
    this.add(level, facingOf(group), 0, 0, group, size);
  }

  addAlone(level: Level, sides: number, textureOverride: number, region: number, instance: number): void {
    this.add(level, sides, textureOverride, region, instance, 0);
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

  private add(
    level: Level,
    sides: number,
    textureOverride: number,
    region: number,
    source: number,
    groupSize: number,
  ): void {
    const at = this.items.append();
    const { words } = this.items;
    words[at + ITEM.LAYER] = 0;
    words[at + ITEM.BATCH] = (level.batch.rank << FACING_BITS) | sides;
    words[at + ITEM.TEXTURE_OVERRIDE] = textureOverride;
    words[at + ITEM.REGION] = region;
    words[at + ITEM.LEVEL] = level.rank;
    words[at + ITEM.FIRST_INDEX] = level.firstIndex;
    words[at + ITEM.INDEX_COUNT] = level.indexCount;
    words[at + ITEM.SOURCE] = source;
    words[at + ITEM.GROUP_SIZE] = groupSize;
  }
}
