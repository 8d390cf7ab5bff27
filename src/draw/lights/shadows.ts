import type { Level } from '../../assets/mesh.js';
import { TextureUsage } from '../../gpu/flags.js';
import { SHADOW } from '../../gpu/light-layouts.js';
import { Stream } from '../../gpu/stream.js';
import { AFFINE, multiplyAffine } from '../../math/affine.js';
import { clamp, roundUp } from '../../math/arrays.js';
import type { DrawContext } from '../context.js';
import type { AtlasContents } from '../cull/atlas-contents.js';
import { Culler } from '../cull/culler.js';
import type { StagedScene } from '../cull/staged-scene.js';
import type { CullSettings } from '../cull/visible-instances.js';
import { DEPTH_BUFFER_FORMAT, PassFormat } from '../pipelines/pass-format.js';
import type { Camera } from '../view/camera.js';
import type { TileGrid } from '../view/tile-grid.js';
import { CascadeFit } from './cascade-fit.js';
import { Casters } from './casters.js';
import { ShadowCamera } from './shadow-camera.js';
import { SpotFit } from './spot-fit.js';
import { ViewFrustum } from './view-frustum.js';

/** The side of a shadow map: about two texels to a pixel. */
export function shadowMapSize(tileWidth: number, tileHeight: number): number {
  return clamp(roundUp(2 * Math.sqrt(tileWidth * tileHeight), 16), 128, 2048);
}

/**
 * The shadow maps of one atlas's views. Each layer of their texture is an atlas of its own, culled and batched like
 * any other: the first holds each view's first map, the second the next map of those that need two, and so on.
 */
export class Shadows {
  readonly format = new PassFormat([], 1, false, true);
  /** A culler for each layer of the shadow maps. */
  readonly cullers: Culler[] = [];
  /** How many of them this atlas uses. */
  layerCount = 0;
  readonly records = new Stream(SHADOW.words);
  texture: GPUTexture | undefined;

  private readonly camera: ShadowCamera;
  private readonly casters = new Casters();
  private readonly frustum: ViewFrustum;
  private readonly cascades: CascadeFit;
  private readonly spot: SpotFit;
  private readonly viewToLight = new Float64Array(AFFINE);
  private readonly settings: CullSettings;
  private contents!: AtlasContents;
  private levels: readonly Level[] = [];
  /** The view at hand, and the layer of its next map. */
  private staged!: StagedScene;
  private viewer!: Camera;
  private tile = 0;
  private layer = 0;
  private isGathered = false;

  constructor(
    private readonly context: DrawContext,
    private readonly grid: TileGrid,
    viewer: CullSettings,
  ) {
    this.settings = { ...viewer, grid, samples: 1, castersOnly: true };
    this.camera = new ShadowCamera(grid.tileWidth);
    this.frustum = new ViewFrustum(viewer.grid);
    this.cascades = new CascadeFit(this.camera, this.casters, this.frustum);
    this.spot = new SpotFit(this.camera, this.casters, this.frustum);
    this.records.append();
  }

  /** Room for a record of each map that the layers can hold. */
  get recordBytes(): number {
    return (1 + this.cullers.length * this.grid.columns * this.grid.rows) * SHADOW.bytes;
  }

  begin(contents: AtlasContents, levels: readonly Level[]): void {
    this.contents = contents;
    this.levels = levels;
    this.layerCount = 0;
    this.records.count = 1;
  }

  beginView(staged: StagedScene, viewer: Camera, tile: number): void {
    this.staged = staged;
    this.viewer = viewer;
    this.tile = tile;
    this.layer = 0;
    this.isGathered = false;
  }

  /** Returns the index of the light's first record. */
  addDirectional(towardsLight: Float64Array): number {
    const { cascades, records } = this;
    const first = records.count;
    this.gather();
    cascades.begin(towardsLight);
    while (cascades.next()) this.addMap(cascades.end);
    if (records.count === first) return 0;
    const end = (records.count - 1) * SHADOW.words + SHADOW.offsets.end;
    records.floats.fill(0, end, end + 2);
    return first;
  }

  /** Returns the index of the light's record. */
  addSpot(position: Float64Array, axis: Float64Array, outerAngle: number): number {
    this.gather();
    if (!this.spot.fit(position, axis, outerAngle)) return 0;
    this.addMap(Infinity);
    return this.records.count - 1;
  }

  /** The texture is made on first use, and grows by layers. Atlases are drawn one after another, so they share it. */
  beginPass(encoder: GPUCommandEncoder, layer: number): GPURenderPassEncoder {
    const { gpu } = this.context;
    const old = this.texture;
    if (!this.texture || this.texture.depthOrArrayLayers < this.layerCount) {
      this.texture = gpu.createTexture('shadow maps', {
        format: DEPTH_BUFFER_FORMAT,
        size: [this.grid.width, this.grid.height, this.layerCount],
        usage: TextureUsage.RENDER_ATTACHMENT | TextureUsage.TEXTURE_BINDING,
      });
      // An earlier atlas of this draw, which is not yet submitted, may use the old one.
      if (old) queueMicrotask(() => gpu.release(old));
    }
    const view = this.texture.createView({ dimension: '2d', baseArrayLayer: layer });
    return encoder.beginRenderPass({
      label: 'manyview shadows',
      colorAttachments: [],
      depthStencilAttachment: { view, depthClearValue: 0, depthLoadOp: 'clear', depthStoreOp: 'store' },
    });
  }

  release(): void {
    this.context.gpu.release(this.texture);
  }

  private gather(): void {
    if (this.isGathered) return;
    this.isGathered = true;
    this.casters.gather(this.staged);
    this.frustum.set(this.viewer);
    // Even with no shadow in view, so that the frame in which one appears has nothing to allocate.
    this.useLayer(0);
  }

  private useLayer(layer: number): void {
    this.cullers[layer] ??= new Culler(this.context.kernel, this.settings);
    if (layer === this.layerCount) this.cullers[this.layerCount++].begin(this.contents, this.levels);
  }

  /** Finds the casters that the shadow camera sees, and records where their map is. */
  private addMap(endDepth: number): void {
    const { camera, cullers, frustum, grid, records, tile, viewToLight } = this;
    const layer = this.layer++;
    this.useLayer(layer);
    cullers[layer].collect(this.staged, camera, tile);

    const at = records.append();
    const { floats, words } = records;
    const { offsets } = SHADOW;
    const { rows } = camera.projection;
    multiplyAffine(viewToLight, 0, camera.views, 0, frustum.toWorld, 0);
    for (let column = 0; column < 4; column++) {
      const w = clipOf(rows, 3, viewToLight, column);
      floats[at + offsets.toMapX + column] = ((w + clipOf(rows, 0, viewToLight, column)) * camera.size) / 2;
      floats[at + offsets.toMapY + column] = ((w - clipOf(rows, 1, viewToLight, column)) * camera.size) / 2;
      floats[at + offsets.toMapZ + column] = clipOf(rows, 2, viewToLight, column) / camera.texelDepth;
      floats[at + offsets.toMapW + column] = w;
    }
    floats[at + offsets.end] = endDepth < Infinity ? frustum.depthSign : 0;
    floats[at + offsets.end + 1] = endDepth < Infinity ? endDepth : 0;
    words[at + offsets.origin] = grid.left(tile) | (grid.top(tile) << 16);
    words[at + offsets.sideAndLayer] = camera.size | (layer << 16);
    floats[at + offsets.depthScale] = 1 / camera.texelDepth;
    floats[at + offsets.perspective] = frustum.perspective ? 1 : 0;
  }
}

/** One element of a projection times an affine transform. */
function clipOf(rows: Float64Array, row: number, affine: Float64Array, column: number): number {
  const at = row * 4;
  const turned = rows[at] * affine[column] + rows[at + 1] * affine[4 + column] + rows[at + 2] * affine[8 + column];
  return column === 3 ? turned + rows[at + 3] : turned;
}
