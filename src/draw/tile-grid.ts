/** Tiles in a texture, down each column in turn: a column then copies out as consecutive, packed pictures. */
export class TileGrid {
  readonly columns: number;
  readonly rows: number;
  /** Of the texture. */
  readonly width: number;
  readonly height: number;

  constructor(
    readonly tileWidth: number,
    readonly tileHeight: number,
    tileCount: number,
    maxSide: number,
  ) {
    this.columns = Math.ceil(tileCount / Math.max(1, Math.floor(maxSide / tileHeight)));
    this.rows = Math.ceil(tileCount / this.columns);
    this.width = this.columns * tileWidth;
    this.height = this.rows * tileHeight;
  }

  static capacity(tileWidth: number, tileHeight: number, maxSide: number): number {
    return Math.max(1, Math.floor(maxSide / tileWidth)) * Math.max(1, Math.floor(maxSide / tileHeight));
  }

  left(tile: number): number {
    return Math.floor(tile / this.rows) * this.tileWidth;
  }

  top(tile: number): number {
    return (tile % this.rows) * this.tileHeight;
  }
}
