/**
 * What a draw is confined to. Meshes that reach past their tile only sideways share the scissor of their column of
 * tiles, and likewise for rows. Regions count up from `WHOLE_ATLAS`, through the columns and the rows, to the tiles.
 */
import { Lies } from './cull/records.js';
import type { TileGrid } from './tile-grid.js';

export const WHOLE_ATLAS = 0;

export function regionOf({ columns, rows }: TileGrid, tile: number, lies: number): number {
  const isTooWide = lies & (Lies.PastLeft | Lies.PastRight);
  const isTooHigh = lies & (Lies.PastBottom | Lies.PastTop);
  if (isTooWide) return 1 + (isTooHigh ? columns + rows + tile : Math.floor(tile / rows));
  return isTooHigh ? 1 + columns + (tile % rows) : WHOLE_ATLAS;
}

/** Only a tile is a viewport too: in the atlas's, a floor would be clipped differently in each place. */
export function isTile({ columns, rows }: TileGrid, region: number): boolean {
  return region > columns + rows;
}

/** In pixels of the atlas. */
export class Rectangle {
  left = 0;
  top = 0;
  width = 0;
  height = 0;

  setTo(grid: TileGrid, region: number): this {
    const { columns, rows, tileWidth, tileHeight } = grid;
    const tile = region - 1 - columns - rows;
    const column = tile >= 0 ? Math.floor(tile / rows) : region <= columns ? region - 1 : -1;
    const row = tile >= 0 ? tile % rows : region - 1 - columns;
    this.left = column < 0 ? 0 : column * tileWidth;
    this.width = column < 0 ? grid.width : tileWidth;
    this.top = row < 0 ? 0 : row * tileHeight;
    this.height = row < 0 ? grid.height : tileHeight;
    return this;
  }
}
