import type { Level } from '../../assets/mesh.js';
import { TextureUsage } from '../../gpu/flags.js';
import type { Gpu } from '../../gpu/gpu.js';
import { SHADOW } from '../../gpu/layouts.js';
import { Stream } from '../../gpu/stream.js';
import { AFFINE } from '../../math/affine.js';
import { clamp, roundUp } from '../../math/arrays.js';
import type { AtlasContents } from '../cull/atlas-contents.js';
import { Culler } from '../cull/culler.js';
import type { Kernel } from '../cull/kernel.js';
import type { StagedScene } from '../cull/staged-scene.js';
import type { CullSettings } from '../cull/visible-instances.js';
import { DEPTH_BUFFER_FORMAT, PassFormat } from '../pipelines/pass-format.js';
import type { Camera } from '../view/camera.js';
import type { TileGrid } from '../view/tile-grid.js';
import { ShadowFit } from './shadow-fit.js';

/** The side of a scene's shadow map: about two texels to a pixel. */
export function shadowMapSize(tileWidth: number, tileHeight: number): number {
  return clamp(roundUp(2 * Math.sqrt(tileWidth * tileHeight), 16), 128, 2048);
}

/** The shadow maps of one atlas's scenes: an atlas of their own, culled and batched like any other. */
export class Shadows {
  readonly format = new PassFormat([], 1, false);
  readonly culler: Culler;
  /** By tile, or none where no scene's sun casts shadows. */
  readonly records = new Stream(SHADOW.words);
  private readonly fit: ShadowFit;
  private texture?: GPUTexture;
  private view?: GPUTextureView;

  constructor(
    private readonly gpu: Gpu,
    kernel: Kernel,
    private readonly grid: TileGrid,
    viewer: CullSettings,
  ) {
    this.culler = new Culler(kernel, { ...viewer, grid, samples: 1, castersOnly: true });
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

  begin(contents: AtlasContents, levels: readonly Level[]): void {
    this.culler.begin(contents, levels);
    this.records.count = 0;
  }

  /** Finds a scene's casters, and records where their map is. */
  addTile(tile: number, staged: StagedScene, viewer: Camera, towardsLight: Float64Array): void {
    const { fit, grid, records } = this;
    if (records.count === 0) {
      records.append(grid.columns * grid.rows);
      records.words.fill(0);
    }
    if (!fit.fit(staged, viewer, towardsLight)) return;
    this.culler.collect(staged, fit.camera, tile);

    const { floats } = records;
    const { offsets } = SHADOW;
    const at = tile * SHADOW.words;
    for (let i = 0; i < AFFINE; i++) floats[at + offsets.toMapX + i] = fit.viewToMap[i];
    floats[at + offsets.origin] = grid.left(tile);
    floats[at + offsets.origin + 1] = grid.top(tile);
    floats[at + offsets.size] = grid.tileWidth;
    floats[at + offsets.depthRange] = fit.depthRange;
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
