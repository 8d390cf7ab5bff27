import type { Level } from '../../assets/mesh.js';
import { Stream } from '../../gpu/stream.js';
import { Facing, SPILLS } from './records.js';

/** What an item needs of its pipeline beyond its batch. */
export const ItemFlag = {
  MIRRORED: Facing.Mirrored,
  FROM_OUTSIDE: Facing.FromOutside,
  SPILLS,
  /** The item's triangles are so large that the shader has to undo the rasteriser's snapping of their corners. */
  UNSNAPPED: 8,
  /** The item blends because of its node's opacity. */
  FADED: 16,
  /** A double-sided mesh that blends is drawn as its back faces, and then its front faces. */
  BACK_FACES: 32,
  FRONT_FACES: 64,
} as const;

export const ITEM_FLAG_BITS = 7;

/** An item is a range of indices, and its state. Its first five words are its sort keys, most significant first. */
export const ITEM = {
  /** 0 where opaque. Blended items of a view count up from 1, far to near, and views share each step. */
  LAYER: 0,
  /** The batch's rank, above the `ItemFlag` bits. */
  BATCH: 1,
  /** The texturing key, as `records.ts` describes it. */
  TEXTURING: 2,
  /** 0 where the item needs no scissor, or else 1 more than the tile. */
  REGION: 3,
  /** The rank of the level of detail. */
  LEVEL: 4,
  FIRST_INDEX: 5,
  INDEX_COUNT: 6,
  /** The group whose instances the item draws, or where the size is 0, its one instance. */
  SOURCE: 7,
  GROUP_SIZE: 8,
  WORDS: 9,
} as const;

/** What is left to sort: one item for each group that all scenes share, and one for each instance that is in none. */
export class DrawItems extends Stream {
  constructor() {
    super(ITEM.WORDS);
  }

  add(level: Level, flags: number, texturing: number, region: number, source: number, groupSize: number): void {
    const at = this.append();
    const { words } = this;
    words[at + ITEM.LAYER] = 0;
    words[at + ITEM.BATCH] = (level.batch.rank << ITEM_FLAG_BITS) | flags;
    words[at + ITEM.TEXTURING] = texturing;
    words[at + ITEM.REGION] = region;
    words[at + ITEM.LEVEL] = level.rank;
    words[at + ITEM.FIRST_INDEX] = level.firstIndex;
    words[at + ITEM.INDEX_COUNT] = level.indexCount;
    words[at + ITEM.SOURCE] = source;
    words[at + ITEM.GROUP_SIZE] = groupSize;
  }

  narrowLast(firstIndex: number, indexCount: number): void {
    const { words, count } = this;
    words[(count - 1) * ITEM.WORDS + ITEM.FIRST_INDEX] = firstIndex;
    words[(count - 1) * ITEM.WORDS + ITEM.INDEX_COUNT] = indexCount;
  }
}
