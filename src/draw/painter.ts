import { isSoftware, maxBindableBytes } from '../gpu/device.js';
import { BACKGROUND, INSTANCE, PULL } from '../gpu/layouts.js';
import { AFFINE } from '../math/affine.js';
import type { Scene } from '../scene/scene.js';
import { Backgrounds } from './backgrounds.js';
import type { FrameResources } from './bindings.js';
import type { Camera } from './camera.js';
import type { DrawContext } from './context.js';
import { Culler } from './culler.js';
import { DrawList } from './draw-list.js';
import { type Drawing, encodeDrawing } from './encode.js';
import type { FrameBuffers } from './frame-buffers.js';
import { Lighting } from './lighting.js';
import type { ListBuffers } from './list-buffers.js';
import { Variant } from './mesh-shader.js';
import type { PassFormat } from './pass-format.js';
import { PlacedMeshes } from './placed-meshes.js';
import { Shadows } from './shadows.js';
import { MIN_SIFTED_TRIANGLES, Sieve } from './sieve/sieve.js';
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
  samples: number;
}

/** Draws one atlas at a time: `begin`, then `addScene` for each tile to draw, then `encode`. */
export class Painter {
  private readonly placed = new PlacedMeshes();
  private readonly joints = new Stream(AFFINE);
  private readonly culler: Culler;
  private readonly lighting: Lighting;
  private readonly backgrounds: Backgrounds;
  private readonly shadows: Shadows | undefined;
  private readonly sieve: Sieve | undefined;
  private readonly list: DrawList;
  private readonly clearColor: number[];
  private meshCount = 0;
  private indexCount = 0;
  private restyled = false;
  private keepsOtherTiles = false;

  constructor(
    private readonly context: DrawContext,
    { grid, shadowGrid, lodError, samples }: PainterSettings,
  ) {
    const { gpu, srgb, background } = context;
    this.culler = new Culler(grid, lodError, false);
    this.lighting = new Lighting(grid, shadowGrid !== undefined);
    this.backgrounds = new Backgrounds(grid, srgb);
    this.shadows = shadowGrid && new Shadows(gpu, shadowGrid, lodError);
    // A GPU drops such triangles in fixed-function hardware, against which the sieve has not been measured.
    this.sieve = isSoftware(gpu.device) ? new Sieve(context, grid, samples > 1) : undefined;
    this.list = new DrawList(Math.floor(maxBindableBytes(gpu.device) / INSTANCE.bytes / PULL.COPIES) * PULL.COPIES);
    this.clearColor = [0, 1, 2, 3].map((index) => this.backgrounds.channel(background, index));
  }

  begin(keepsOtherTiles: boolean): void {
    this.keepsOtherTiles = keepsOtherTiles;
    this.meshCount = 0;
    this.indexCount = 0;
    this.restyled = false;
    this.joints.count = 0;
    this.backgrounds.records.count = 0;
    this.culler.found.reset();
    this.shadows?.culler.found.reset();
    this.lighting.reset();
    this.context.library.meshes.batches.sort();
  }

  addScene(scene: Scene, camera: Camera, tile: number): void {
    const { placed, lighting } = this;
    if (this.keepsOtherTiles || scene.background !== this.context.background)
      this.backgrounds.add(tile, scene.background);
    const outline = scene.outline(this.context.library.revision);
    placed.gather(scene, outline, this.joints);
    this.meshCount += placed.count;
    this.indexCount += outline.indexCount;
    this.restyled ||= outline.restyled;
    this.culler.collect(placed, scene.looks, camera, tile);
    const castsShadows = lighting.addTile(tile, scene, placed, camera);
    if (castsShadows) this.shadows?.addTile(tile, scene, placed, camera, lighting);
  }

  encode(encoder: GPUCommandEncoder, targets: readonly PassTarget[], buffers: FrameBuffers): void {
    const { context, lighting, shadows } = this;
    const shared: Omit<FrameResources, 'instances'> = {
      joints: buffers.joints.write(this.joints),
      tiles: buffers.tiles.write(lighting.tiles),
      lights: buffers.lights.write(lighting.lights),
      shadowMap: undefined,
    };
    const variant = (this.restyled ? Variant.RESTYLED : 0) | lighting.variant;

    if (shadows && variant & Variant.SHADOWS) {
      const casters = this.prepare(encoder, shadows.culler, buffers.casters, shared, variant);
      const pass = shadows.beginPass(encoder);
      encodeDrawing(context, pass, shadows.format, casters);
      pass.end();
      shared.shadowMap = shadows.map;
    }

    const seen = this.prepare(encoder, this.culler, buffers.seen, shared, variant);
    context.counts.culled += this.culler.found.culled;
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
    this.sieve?.release();
  }

  private prepare(
    encoder: GPUCommandEncoder,
    culler: Culler,
    buffers: ListBuffers,
    shared: Omit<FrameResources, 'instances'>,
    variant: number,
  ): Drawing {
    const { list, context } = this;
    list.build(culler.found, context.library.meshes.batches.levels);
    // Room for all that could come into view, so that a moving camera never makes a buffer.
    const room = Math.max(culler.found.items.count, this.meshCount);
    buffers.upload(list, culler.found, shared, room);
    const sieve = this.indexCount >= MIN_SIFTED_TRIANGLES * 3 ? this.sieve : undefined;
    const sifting = sieve?.encode(encoder, culler, list, buffers, room);
    context.counts.triangles += list.triangles;
    return { culler, list, buffers, sifting, variant };
  }
}
