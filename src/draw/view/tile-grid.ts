/** Tiles in a texture, down each column in turn: a column then copies out as consecutive, packed pictures. */
export class TileGrid {
  readonly columns: number;
  readonly rows: number;
  /** The size of the whole texture. */
  readonly width: number;
  readonly height: number;

  constructor(
    readonly tileWidth: number,
    readonly tileHeight: number,
    tileCount: number,
    [maxColumns, maxRows]: readonly [number, number],
  ) {
    // The grid is as square as the limits allow: a software rasteriser holds memory for each row of pixels.
    const square = Math.round(Math.sqrt((tileCount * tileHeight) / tileWidth));
    const rows = Math.ceil(tileCount / Math.max(1, Math.min(square, maxColumns)));
    this.columns = Math.ceil(tileCount / Math.min(rows, maxRows));
    this.rows = Math.ceil(tileCount / this.columns);
    this.width = this.columns * tileWidth;
    this.height = this.rows * tileHeight;
  }

  left(tile: number): number {
    return Math.floor(tile / this.rows) * this.tileWidth;
  }

  top(tile: number): number {
    return (tile % this.rows) * this.tileHeight;
  }
}
