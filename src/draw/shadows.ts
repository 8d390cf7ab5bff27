import { TextureUsage } from '../gpu/flags.js';
import type { Gpu } from '../gpu/gpu.js';
import { TILE } from '../gpu/layouts.js';
import { AFFINE } from '../math/affine.js';
import { clamp, roundUp } from '../math/arrays.js';
import type { Scene } from '../scene/scene.js';
import type { Camera } from './camera.js';
import { Culler } from './culler.js';
import type { Lighting } from './lighting.js';
import { DEPTH_BUFFER_FORMAT, PassFormat } from './pass-format.js';
import type { PlacedMeshes } from './placed-meshes.js';
import { ShadowFit } from './shadow-fit.js';
import type { TileGrid } from './tile-grid.js';

/** The side of a scene's shadow map: about two texels to a pixel. */
export function shadowMapSize(tileWidth: number, tileHeight: number): number {
  return clamp(roundUp(2 * Math.sqrt(tileWidth * tileHeight), 16), 128, 2048);
}

/** The shadow maps of one atlas's scenes: an atlas of their own, culled and batched like any other. */
export class Shadows {
  readonly format = new PassFormat([], 1, false);
  readonly culler: Culler;
  private readonly fit: ShadowFit;
  private texture?: GPUTexture;
  private view?: GPUTextureView;

  constructor(
    private readonly gpu: Gpu,
    private readonly grid: TileGrid,
    lodError: number,
  ) {
    this.culler = new Culler(grid, lodError, true);
    this.fit = new ShadowFit(grid.tileWidth);
  }

  /** Made on first use. Atlases are drawn one after another, so they all share it. */
  get map(): GPUTexture {
    this.texture ??= this.gpu.createTexture('shadow maps', {
      format: DEPTH_BUFFER_FORMAT,
      size: [this.grid.width, this.grid.height],
      usage: TextureUsage.RENDER_ATTACHMENT | TextureUsage.TEXTURE_BINDING,
    });
    return this.texture;
  }

  /** Finds a scene's casters, and tells the tile's record where their map is. */
  addTile(tile: number, scene: Scene, placed: PlacedMeshes, viewer: Camera, lighting: Lighting): void {
    const { fit, grid } = this;
    if (!fit.fit(placed, viewer, lighting.inWorld)) return;
    this.culler.collect(placed, scene.looks, fit.camera, tile);

    const { floats } = lighting.tiles;
    const { offsets } = TILE;
    const at = tile * TILE.words;
    for (let i = 0; i < AFFINE; i++) floats[at + offsets.shadowX + i] = fit.viewToMap[i];
    floats[at + offsets.shadowOrigin] = grid.left(tile);
    floats[at + offsets.shadowOrigin + 1] = grid.top(tile);
    floats[at + offsets.shadowSize] = grid.tileWidth;
    floats[at + offsets.shadowDepthRange] = fit.depthRange;
  }

  beginPass(encoder: GPUCommandEncoder): GPURenderPassEncoder {
    this.view ??= this.map.createView();
    return encoder.beginRenderPass({
      label: 'manyview shadows',
      colorAttachments: [],
      depthStencilAttachment: { view: this.view, depthClearValue: 0, depthLoadOp: 'clear', depthStoreOp: 'store' },
    });
  }

  release(): void {
    this.gpu.release(this.texture);
  }
}
