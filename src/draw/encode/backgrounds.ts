import { BACKGROUND } from '../../gpu/layouts.js';
import { Stream } from '../../gpu/stream.js';
import { srgbToLinear } from '../../math/packing.js';
import type { TileGrid } from '../view/tile-grid.js';

/** The tiles of an atlas that the pass's own clear does not serve. */
export class Backgrounds {
  readonly records = new Stream(BACKGROUND.words);

  constructor(
    private readonly grid: TileGrid,
    private readonly srgb: boolean,
  ) {}

  add(tile: number, color: number): void {
    const { grid, records } = this;
    const at = records.append();
    const { floats } = records;
    const rectangle = at + BACKGROUND.offsets.rectangle;
    floats[rectangle] = (2 * grid.left(tile)) / grid.width - 1;
    floats[rectangle + 1] = 1 - (2 * grid.top(tile)) / grid.height;
    floats[rectangle + 2] = (2 * (grid.left(tile) + grid.tileWidth)) / grid.width - 1;
    floats[rectangle + 3] = 1 - (2 * (grid.top(tile) + grid.tileHeight)) / grid.height;
    for (let i = 0; i < 4; i++) floats[at + BACKGROUND.offsets.color + i] = this.channel(color, i);
  }

  /** The value that the target stores as one byte of a packed colour. */
  channel(color: number, index: number): number {
    const value = ((color >>> (index * 8)) & 0xff) / 255;
    return this.srgb && index < 3 ? srgbToLinear(value) : value;
  }
}
