import type { Batch } from '../assets/mesh.js';
import { INSTANCE } from '../gpu/layouts.js';
import { Stream } from './stream.js';

/** The words of an item. The first five are its sort keys, most significant first. */
export const ITEM = {
  /** 0 where opaque. Blended items of a scene count up from 1, far to near, and scenes share each step. */
  LAYER: 0,
  /** The batch's rank, above the `SIDES` bits. */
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

/** Which sides of its triangles an item shows. */
export const SIDES = {
  /** A mirrored instance turns its triangles inside out, so it needs the pipeline with the other winding. */
  MIRRORED: 1,
  /** A solid that the near plane does not cut, whose back faces can go although it is double-sided. */
  FROM_OUTSIDE: 2,
  BITS: 2,
} as const;

/** In a shadow map, a wall with one side still stops light from the other. */
export function cullsBackFaces({ doubleSided }: Batch, sides: number, isShadowMap: boolean): boolean {
  return (sides & SIDES.FROM_OUTSIDE) > 0 || !(doubleSided || isShadowMap);
}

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
