import { INSTANCE } from '../gpu/layouts.js';
import { Stream } from './stream.js';

/** The words of an item. The first five are its sort keys, most significant first. */
export const ITEM = {
  /** 0 where opaque. Blended items of a scene count up from 1, far to near, and scenes share each step. */
  LAYER: 0,
  /** The batch's rank, doubled, plus 1 where mirrored. */
  BATCH: 1,
  /** 0, or 1 more than the index of a named texture array that stands in for the batch's own. */
  STAND_IN: 2,
  /** 0 where the item lies wholly inside its tile and needs no scissor, or else 1 more than the tile. */
  REGION: 3,
  /** The rank of the level of detail. */
  LEVEL: 4,
  FIRST_INDEX: 5,
  INDEX_COUNT: 6,
  WORDS: 7,
} as const;

/** What survived culling, in the order of scenes and nodes. An item and its instance record share an index. */
export class DrawItems {
  readonly items = new Stream(ITEM.WORDS);
  readonly instances = new Stream(INSTANCE.words);
  /** Of blended items: the item, its tile, and its depth as a key that sorts far to near. */
  readonly blended = new Stream(3);
  /** Meshes that were out of view. */
  culled = 0;

  repeatLast(): void {
    this.items.repeatLast();
    this.instances.repeatLast();
  }

  cullLast(): void {
    this.items.count--;
    this.instances.count--;
    this.culled++;
  }

  reset(): void {
    this.items.count = 0;
    this.instances.count = 0;
    this.blended.count = 0;
    this.culled = 0;
  }
}
