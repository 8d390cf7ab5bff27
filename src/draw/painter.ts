import { maxBindableBytes } from '../gpu/device.js';
import { BACKGROUND, INSTANCE, PULL } from '../gpu/layouts.js';
import { AFFINE } from '../math/affine.js';
import type { Outline } from '../scene/outline.js';
import type { Scene } from '../scene/scene.js';
import { Backgrounds } from './backgrounds.js';
import type { SharedResources } from './bindings.js';
import type { Camera } from './camera.js';
import type { DrawContext } from './context.js';
import { Census } from './cull/census.js';
import { Culler } from './cull/culler.js';
import { detailsOf } from './cull/details.js';
import { PlacedMeshes } from './cull/placed-meshes.js';
import { DrawList } from './draw-list.js';
import { type Drawing, encodeDrawing } from './encode.js';
import type { FrameBuffers } from './frame-buffers.js';
import { Lighting } from './lighting.js';
import type { ListBuffers } from './list-buffers.js';
import { Variant } from './mesh-shader.js';
import type { PassFormat } from './pass-format.js';
import { MAX_PLACED_INSTANCES } from './placer.js';
import { Shadows } from './shadows.js';
import { Stream } from './stream.js';
import type { TileGrid } from './tile-grid.js';

/** A render pass of an atlas. */
export interface PassTarget {
  readonly format: PassFormat;
  /** @param clearColor Where undefined, the pass keeps what the atlas holds. */
  begin(encoder: GPUCommandEncoder, clearColor: number[] | undefined): GPURenderPassEncoder;
}

interface PainterSettings {
  grid: TileGrid;
  /** Only for a sensor that sees light. */
  shadowGrid: TileGrid | undefined;
  lodError: number;
}

/** Draws one atlas at a time: `survey`, then `encode`. */
export class Painter {
  private readonly placed: PlacedMeshes;
  private readonly joints = new Stream(AFFINE);
  private readonly culler: Culler;
  private readonly lighting: Lighting;
  private readonly backgrounds: Backgrounds;
  private readonly shadows: Shadows | undefined;
  private readonly list: DrawList;
  private readonly clearColor: number[];
  /** By an atlas's first scene. */
  private readonly censuses = new Map<number, Census>();
  private census = new Census([], 0);
  private keepsOtherTiles = false;

  constructor(
    private readonly context: DrawContext,
    { grid, shadowGrid, lodError }: PainterSettings,
  ) {
    const { gpu, kernel, srgb, background } = context;
    this.placed = new PlacedMeshes(kernel);
    this.culler = new Culler(kernel, grid, lodError, false);
    this.lighting = new Lighting(grid, shadowGrid !== undefined);
    this.backgrounds = new Backgrounds(grid, srgb);
    this.shadows = shadowGrid && new Shadows(gpu, kernel, shadowGrid, lodError);
    const pageSize = Math.min(maxBindableBytes(gpu.device) / INSTANCE.bytes, MAX_PLACED_INSTANCES);
    this.list = new DrawList(Math.floor(pageSize / PULL.COPIES) * PULL.COPIES);
    this.clearColor = [0, 1, 2, 3].map((index) => this.backgrounds.channel(background, index));
  }

  /** Works out what the cameras of some scenes see. The scene with the index `first` has tile 0. */
  survey(scenes: readonly Scene[], cameras: readonly Camera[], first: number, keepsOtherTiles: boolean): void {
    this.keepsOtherTiles = keepsOtherTiles;
    const { revision } = this.context.library;
    const kept = this.censuses.get(first);
    this.census = kept?.holdsFor(scenes, revision) ? kept : new Census(scenes, revision);
    this.censuses.set(first, this.census);
    this.begin(this.census);
    for (let i = 0; i < scenes.length; i++) {
      const scene = scenes[i];
      this.addScene(scene, this.census.outlines[i], cameras[scene.index], scene.index - first);
    }
  }

  encode(encoder: GPUCommandEncoder, targets: readonly PassTarget[], buffers: FrameBuffers): void {
    const { context, lighting, shadows } = this;
    const shared: SharedResources = {
      joints: buffers.joints.write(this.joints),
      tiles: buffers.tiles.write(lighting.tiles),
      lights: buffers.lights.write(lighting.lights),
      shadows: shadows ? buffers.shadows.write(shadows.records) : buffers.shadows.reserve(0),
      shadowMap: undefined,
    };
    const variant = (this.census.restyled ? Variant.RESTYLED : 0) | lighting.variant;

    if (shadows && variant & Variant.SHADOWS) {
      const casters = this.prepare(encoder, shadows.culler, buffers.casters, shared, variant);
      const pass = shadows.beginPass(encoder);
      encodeDrawing(context, pass, shadows.format, casters);
      pass.end();
      shared.shadowMap = shadows.map;
    }

    const seen = this.prepare(encoder, this.culler, buffers.seen, shared, variant);
    const { count, dropped } = this.culler.placements;
    context.counts.culled += this.census.meshes - count + dropped;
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

  private begin(census: Census): void {
    const { kernel, library } = this.context;
    const { batches } = library.meshes;
    this.joints.count = 0;
    this.backgrounds.records.count = 0;
    this.lighting.reset();
    batches.sort();
    kernel.reset(detailsOf(batches));
    this.placed.begin(census);
    this.culler.begin(census.meshes, batches.levels);
    this.shadows?.begin(census.meshes, batches.levels);
  }

  private addScene(scene: Scene, outline: Outline, camera: Camera, tile: number): void {
    const { placed } = this;
    if (this.keepsOtherTiles || scene.background !== this.context.background)
      this.backgrounds.add(tile, scene.background);
    placed.gather(scene, outline, this.joints);
    const lens = this.culler.collect(placed, camera, tile);
    const towardsSun = this.lighting.addTile(tile, scene, placed, camera, lens);
    if (towardsSun) this.shadows?.addTile(tile, placed, camera, towardsSun);
  }

  private prepare(
    encoder: GPUCommandEncoder,
    culler: Culler,
    buffers: ListBuffers,
    shared: SharedResources,
    variant: number,
  ): Drawing {
    const { list, context, census } = this;
    culler.finish();
    list.build(culler.found, culler.placements, context.library.meshes.batches.levels);
    const room = { instances: Math.max(list.instanceCount, census.meshes), styles: census.styles };
    const pass = encoder.beginComputePass({ label: 'manyview instances' });
    buffers.upload(pass, list, culler, shared, room);
    pass.end();
    context.counts.triangles += list.triangles;
    return { culler, list, buffers, variant };
  }
}
