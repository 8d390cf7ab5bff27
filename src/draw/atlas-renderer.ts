import type { Output } from '../api/types.js';
import { maxBindableBytes } from '../gpu/device.js';
import { BACKGROUND, INSTANCE, PULL } from '../gpu/layouts.js';
import { Stream } from '../gpu/stream.js';
import { AFFINE } from '../math/affine.js';
import type { FlatScene } from '../scene/flat-scene.js';
import type { Scene } from '../scene/scene.js';
import type { DrawContext } from './context.js';
import { AtlasContents } from './cull/atlas-contents.js';
import { Culler } from './cull/culler.js';
import { levelTableOf } from './cull/level-table.js';
import { StagedScene } from './cull/staged-scene.js';
import { Backgrounds } from './encode/backgrounds.js';
import { type Drawing, encodeDrawing } from './encode/encode-drawing.js';
import { Lighting } from './lights/lighting.js';
import { Shadows } from './lights/shadows.js';
import type { SharedResources } from './pipelines/bindings.js';
import { MAX_BUILT_INSTANCES } from './pipelines/instance-builder.js';
import { Variant } from './pipelines/mesh-shader.js';
import type { PassFormat } from './pipelines/pass-format.js';
import { DrawList } from './sort/draw-list.js';
import type { FrameBuffers } from './upload/frame-buffers.js';
import type { ListBuffers } from './upload/list-buffers.js';
import type { Camera } from './view/camera.js';
import type { TileGrid } from './view/tile-grid.js';

/** A render pass of an atlas. */
export interface PassTarget {
  readonly format: PassFormat;
  /** @param clearColor Where undefined, the pass keeps what the atlas holds. */
  begin(encoder: GPUCommandEncoder, clearColor: number[] | undefined): GPURenderPassEncoder;
}

export interface AtlasDrawing {
  index: number;
  textures: Record<Output, GPUTexture>;
  targets: readonly PassTarget[];
  views: readonly { scene: Scene; camera: Camera; tile: number }[];
  keepsOtherTiles: boolean;
}

interface AtlasSettings {
  grid: TileGrid;
  /** Only for a sensor that sees light. */
  shadowGrid: TileGrid | undefined;
  lodError: number;
}

/** Draws one atlas at a time: `cull`, then `encode`. */
export class AtlasRenderer {
  private readonly staged: StagedScene;
  private readonly joints = new Stream(AFFINE);
  private readonly culler: Culler;
  private readonly lighting: Lighting;
  private readonly backgrounds: Backgrounds;
  private readonly shadows: Shadows | undefined;
  private readonly list: DrawList;
  private readonly clearColor: number[];
  /** By an atlas's first scene. */
  private readonly keptContents = new Map<number, AtlasContents>();
  private contents = new AtlasContents([], 0);
  private keepsOtherTiles = false;

  constructor(
    private readonly context: DrawContext,
    { grid, shadowGrid, lodError }: AtlasSettings,
  ) {
    const { gpu, kernel, srgb, background } = context;
    this.staged = new StagedScene(kernel);
    this.culler = new Culler(kernel, grid, lodError, false);
    this.lighting = new Lighting(grid, shadowGrid !== undefined);
    this.backgrounds = new Backgrounds(grid, srgb);
    this.shadows = shadowGrid && new Shadows(gpu, kernel, shadowGrid, lodError);
    const pageSize = Math.min(maxBindableBytes(gpu.device) / INSTANCE.bytes, MAX_BUILT_INSTANCES);
    this.list = new DrawList(Math.floor(pageSize / PULL.COPIES) * PULL.COPIES);
    this.clearColor = [0, 1, 2, 3].map((index) => this.backgrounds.channel(background, index));
  }

  draw(encoder: GPUCommandEncoder, drawing: AtlasDrawing, takeBuffers: () => FrameBuffers): void {
    const { index, views, keepsOtherTiles, targets } = drawing;
    this.keepsOtherTiles = keepsOtherTiles;
    const { revision } = this.context.library;
    const scenes = views.map(({ scene }) => scene);
    const kept = this.keptContents.get(index);
    this.contents = kept?.holdsFor(scenes, revision) ? kept : new AtlasContents(scenes, revision);
    this.keptContents.set(index, this.contents);
    this.begin(this.contents);
    for (const [i, { scene, camera, tile }] of views.entries())
      this.addScene(scene, this.contents.flatScenes[i], camera, tile);
    this.encode(encoder, targets, takeBuffers());
  }

  private encode(encoder: GPUCommandEncoder, targets: readonly PassTarget[], buffers: FrameBuffers): void {
    const { context, lighting, shadows } = this;
    const shared: SharedResources = {
      joints: buffers.joints.write(this.joints),
      tiles: buffers.tiles.write(lighting.tiles),
      lights: buffers.lights.write(lighting.lights),
      shadows: shadows ? buffers.shadows.write(shadows.records) : buffers.shadows.reserve(0),
      shadowMap: undefined,
    };
    const variant = (this.contents.restyled ? Variant.RESTYLED : 0) | lighting.variant;

    if (shadows && variant & Variant.SHADOWS) {
      const casters = this.prepare(encoder, shadows.culler, buffers.casters, shared, variant);
      const pass = shadows.beginPass(encoder);
      encodeDrawing(context, pass, shadows.format, casters);
      pass.end();
      shared.shadowMap = shadows.map;
    }

    const seen = this.prepare(encoder, this.culler, buffers.seen, shared, variant);
    const { count, dropped } = this.culler.visible;
    context.counts.culled += this.contents.meshes - count + dropped;
    const { records } = this.backgrounds;
    const backgrounds =
      records.count > 0 && buffers.backgrounds.write(records, lighting.tiles.count * BACKGROUND.bytes);
    for (const { format, begin } of targets) {
      const pass = begin(encoder, this.keepsOtherTiles ? undefined : this.clearColor);
      if (backgrounds && (this.keepsOtherTiles || format.hasColor)) {
        pass.setPipeline(context.pipelines.background(format));
        pass.setVertexBuffer(0, backgrounds);
        pass.draw(4, records.count);
        context.counts.drawCalls++;
      }
      encodeDrawing(context, pass, format, seen);
      pass.end();
    }
  }

  release(): void {
    this.shadows?.release();
  }

  private begin(contents: AtlasContents): void {
    const { kernel, library } = this.context;
    const { batches } = library.meshes;
    this.joints.count = 0;
    this.backgrounds.records.count = 0;
    this.lighting.reset();
    batches.sort();
    kernel.reset(levelTableOf(batches));
    this.staged.begin(contents);
    this.culler.begin(contents.meshes, batches.levels);
    this.shadows?.begin(contents.meshes, batches.levels);
  }

  private addScene(scene: Scene, flatScene: FlatScene, camera: Camera, tile: number): void {
    const { staged } = this;
    if (this.keepsOtherTiles || scene.background !== this.context.background)
      this.backgrounds.add(tile, scene.background);
    staged.gather(scene, flatScene, this.joints);
    const projection = this.culler.collect(staged, camera, tile);
    const towardsSun = this.lighting.addTile(tile, scene, staged, camera, projection);
    if (towardsSun) this.shadows?.addTile(tile, staged, camera, towardsSun);
  }

  private prepare(
    encoder: GPUCommandEncoder,
    culler: Culler,
    buffers: ListBuffers,
    shared: SharedResources,
    variant: number,
  ): Drawing {
    const { list, context, contents } = this;
    culler.finish();
    list.build(culler.found, culler.visible, context.library.meshes.batches.levels);
    const room = { instances: Math.max(list.instanceCount, contents.meshes), styles: contents.styles };
    const pass = encoder.beginComputePass({ label: 'manyview instances' });
    buffers.upload(pass, list, culler, shared, room);
    pass.end();
    context.counts.triangles += list.triangles;
    return { culler, list, buffers, variant };
  }
}
