import { formatBytes } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { Output } from '../api/types.js';
import { shadowMapSize } from '../draw/lights/shadows.js';
import { TileGrid } from '../draw/view/tile-grid.js';
import { maxBindableBytes } from '../gpu/device.js';
import { MAX_ATLAS_TILES } from '../gpu/layouts.js';
import { roundUp } from '../math/arrays.js';
import { pixelBytes } from './outputs.js';
import type { SensorSettings } from './settings.js';

// Larger atlases save no more calls, need a larger depth buffer, and cost positions their last digits.
const MAX_ATLAS_SIDE = 4096;
// The largest typed array that is allowed in every engine that has WebGPU.
const MAX_OUTPUT_BYTES = 2 ** 32;

/** How a sensor's scenes spread over atlases, all of one size. */
export class AtlasLayout {
  readonly atlasCount: number;
  readonly tilesPerAtlas: number;
  readonly grid: TileGrid;
  readonly shadowGrid: TileGrid | undefined;

  /** @param faceCount Lays out a lens's faces, which are never read back. Those of one scene share an atlas. */
  constructor(
    device: GPUDevice,
    readonly sceneCount: number,
    { tileSize: [width, height], outputs }: SensorSettings,
    lit: boolean,
    faceCount?: number,
  ) {
    const maxSide = device.limits.maxTextureDimension2D;
    const tileBytes = faceCount ? 0 : width * height * Math.max(...outputs.map(pixelBytes));
    const bindable = maxBindableBytes(device);
    if (Math.max(width, height) > maxSide) {
      throw tooLarge(
        `A tile of ${width}x${height} needs a texture that large, and the device allows ${maxSide} a side.`,
      );
    }
    if (tileBytes > bindable) {
      throw tooLarge(
        `A tile of ${width}x${height} needs ${formatBytes(tileBytes)}, and the device binds ${formatBytes(bindable)}.`,
      );
    }
    if (tileBytes * sceneCount > MAX_OUTPUT_BYTES) {
      const need = `${sceneCount} scenes of ${width}x${height} need ${formatBytes(tileBytes * sceneCount)} for one output`;
      throw tooLarge(`${need}, and an array holds ${formatBytes(MAX_OUTPUT_BYTES)}.`);
    }

    const group = faceCount ?? 1;
    const side = Math.min(
      maxSide,
      Math.max(MAX_ATLAS_SIDE, faceCount ? Math.ceil(Math.sqrt(group)) * Math.max(width, height) : 0),
    );
    const shadowSize = lit && outputs.includes('color') ? Math.min(shadowMapSize(width, height), maxSide) : 0;
    const shadowsPerSide = shadowSize ? fit(Math.min(maxSide, 2 * MAX_ATLAS_SIDE), shadowSize) : Infinity;
    // A last column that is not full is packed whole, so what fits a buffer is counted in whole columns.
    const rows = Math.min(fit(side, height), fit(bindable, tileBytes));
    const columns = Math.min(fit(side, width), fit(bindable, tileBytes * rows));
    const capacity = Math.min(columns * rows, shadowsPerSide ** 2, MAX_ATLAS_TILES);
    this.atlasCount = Math.ceil(sceneCount / (fit(capacity, group) * group));
    this.tilesPerAtlas = roundUp(sceneCount / this.atlasCount, group);
    this.grid = new TileGrid(width, height, this.tilesPerAtlas, [columns, rows]);
    this.shadowGrid = shadowSize
      ? new TileGrid(shadowSize, shadowSize, this.tilesPerAtlas, [shadowsPerSide, shadowsPerSide])
      : undefined;
  }

  firstScene(atlas: number): number {
    return atlas * this.tilesPerAtlas;
  }

  scenesIn(atlas: number): number {
    return Math.min(this.tilesPerAtlas, this.sceneCount - this.firstScene(atlas));
  }

  tileBytes(output: Output): number {
    return this.grid.tileWidth * this.grid.tileHeight * pixelBytes(output);
  }
}

/** How many parts fit the room, but at least one. */
function fit(room: number, part: number): number {
  return Math.max(1, Math.floor(room / part));
}

function tooLarge(need: string): ManyviewError {
  return new ManyviewError('limit-exceeded', `${need} Use a smaller tileSize or fewer scenes.`);
}
