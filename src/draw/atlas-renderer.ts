import type { Output } from '../api/types.js';
import { maxBindableBytes } from '../gpu/device.js';
import { BACKGROUND, TRACED_INSTANCE } from '../gpu/layouts.js';
import { Stream } from '../gpu/stream.js';
import { AFFINE } from '../math/affine.js';
import type { FlatScene, NodeFilter } from '../scene/flat-scene.js';
import type { DrawContext } from './context.js';
import { AtlasContents } from './cull/atlas-contents.js';
import { Culler } from './cull/culler.js';
import { stageLevels } from './cull/level-table.js';
import { StagedScene } from './cull/staged-scene.js';
import { Backgrounds } from './encode/backgrounds.js';
import { Drawing } from './encode/drawing.js';
import { encodeCasters, encodeView } from './encode/encode-drawing.js';
import { OccluderDepth } from './encode/occluder-depth.js';
import { type OutputTextures, RenderTargets } from './encode/render-targets.js';
import { Lighting } from './lights/lighting.js';
import { Shadows } from './lights/shadows.js';
import type { SharedResources } from './pipelines/bindings.js';
import type { PassFormat } from './pipelines/pass-format.js';
import { Variant } from './pipelines/variants.js';
import type { FrameBuffers } from './upload/frame-buffers.js';
import type { TileGrid } from './view/tile-grid.js';
import type { View } from './view/view.js';

/** In triangles a pixel. `docs/architecture.md` says how it was chosen. */
const DEFAULT_TRACE_ABOVE = 2;

interface AtlasSettings {
  grid: TileGrid;
  /** Only for a sensor that sees light. */
  shadowGrid: TileGrid | undefined;
  outputs: readonly Output[];
  samples: number;
  lodError: number;
  traceAbove: number | undefined;
  layers: number;
}

export interface AtlasJob {
  /** Tells the atlas from the sensor's others, so that what its scenes hold is kept between frames. */
  readonly index: number;
  readonly textures: OutputTextures;
  readonly views: readonly View[];
  /** The tiles with no view keep their pictures. */
  readonly keepsOtherTiles: boolean;
}

/** Some of the outputs, and the nodes that show in them. */
interface OutputSet {
  readonly formats: readonly PassFormat[];
  readonly filter: NodeFilter;
  /** By atlas. */
  readonly contents: AtlasContents[];
}

/** Draws one atlas at a time: it culls, sorts, uploads and encodes. */
export class AtlasRenderer {
  private readonly staged: StagedScene;
  private readonly joints = new Stream(AFFINE);
  private readonly culler: Culler;
  private readonly lighting: Lighting;
  private readonly backgrounds: Backgrounds;
  private readonly shadows: Shadows | undefined;
  private readonly drawing: Drawing;
  private readonly targets: RenderTargets;
  private readonly occluders: OccluderDepth;
  private readonly clearColor: number[];
  private readonly together: OutputSet[];
  /** For scenes in which `semanticId` shows other nodes than the rest does, where the sensor has both. */
  private readonly apart: OutputSet[] | undefined;

  constructor(
    private readonly context: DrawContext,
    { grid, shadowGrid, outputs, samples, lodError, traceAbove = DEFAULT_TRACE_ABOVE, layers }: AtlasSettings,
  ) {
    const { gpu, kernel, srgb, background } = context;
    const maxTraced = Math.floor(maxBindableBytes(gpu.device) / TRACED_INSTANCE.bytes);
    const settings = { grid, lodError, traceAbove, samples, castersOnly: false, maxTraced };
    this.staged = new StagedScene(kernel);
    this.culler = new Culler(kernel, settings);
    this.lighting = new Lighting(grid, shadowGrid !== undefined);
    this.backgrounds = new Backgrounds(grid, srgb);
    this.shadows = shadowGrid && new Shadows(gpu, kernel, shadowGrid, settings);
    this.drawing = new Drawing(context);
    this.targets = new RenderTargets(gpu, grid, samples, srgb);
    this.occluders = new OccluderDepth(context, grid);
    this.clearColor = [0, 1, 2, 3].map((index) => this.backgrounds.channel(background, index));

    const visual = outputs.filter((output) => output !== 'semanticId');
    const setOf = (shown: readonly Output[], hides: NodeFilter['hides']): OutputSet => ({
      formats: this.targets.formatsFor(shown),
      filter: { layers, hides },
      contents: [],
    });
    this.together = [setOf(outputs, visual.length > 0 ? 'semantic' : 'visual')];
    const hasBoth = visual.length > 0 && visual.length < outputs.length;
    this.apart = hasBoth ? [setOf(visual, 'semantic'), setOf(['semanticId'], 'visual')] : undefined;
  }

  /** @param takeBuffers Gives buffers that no other drawing of the same submission uses. */
  draw(encoder: GPUCommandEncoder, job: AtlasJob, takeBuffers: () => FrameBuffers): void {
    const { revision } = this.context.library;
    const { views, index } = job;
    const isSplit = this.apart && views.some(({ scene }) => scene.flatScene(revision).splitsOutputs);
    for (const { formats, filter, contents } of (isSplit && this.apart) || this.together) {
      if (!contents[index]?.refresh(views, revision, filter))
        contents[index] = new AtlasContents(views, revision, filter);
      this.cull(job, contents[index], formats[0].hasColor);
      this.encode(encoder, job, contents[index], formats, takeBuffers());
    }
  }

  release(): void {
    for (const part of [this.shadows, this.targets, this.occluders]) part?.release();
  }

  private cull({ views, keepsOtherTiles }: AtlasJob, contents: AtlasContents, hasColor: boolean): void {
    const { kernel, library, background } = this.context;
    const { batches } = library.meshes;
    this.joints.count = 0;
    this.backgrounds.records.count = 0;
    this.lighting.reset();
    batches.sort();
    stageLevels(kernel, batches);
    this.staged.begin(contents);
    this.culler.begin(contents, batches.levels);
    this.shadows?.begin(contents, batches.levels);
    for (let i = 0; i < views.length; i++) {
      const { scene, tile } = views[i];
      if (keepsOtherTiles || scene.background !== background) this.backgrounds.add(tile, scene.background);
      this.addView(views[i], contents.flatScenes[i], hasColor);
    }
  }

  private addView({ scene, camera, tile }: View, flatScene: FlatScene, hasColor: boolean): void {
    const { staged } = this;
    staged.gather(scene, flatScene, this.joints);
    const projection = this.culler.collect(staged, camera, tile);
    const towardsSun = this.lighting.addTile(tile, scene, staged, camera, projection);
    if (towardsSun && hasColor) this.shadows?.addTile(tile, staged, camera, towardsSun);
  }

  private encode(
    encoder: GPUCommandEncoder,
    job: AtlasJob,
    contents: AtlasContents,
    formats: readonly PassFormat[],
    buffers: FrameBuffers,
  ): void {
    const { context, lighting, shadows, drawing, culler, occluders } = this;
    const { keepsOtherTiles } = job;
    const tracedCount = culler.visible.traced.length / TRACED_INSTANCE.words;
    const shared: SharedResources = {
      joints: buffers.joints.write(this.joints),
      tiles: buffers.tiles.write(lighting.tiles),
      lights: buffers.lights.write(lighting.lights),
      styles: buffers.writeStyles(contents),
      shadows: shadows ? buffers.shadows.write(shadows.records) : buffers.shadows.reserve(0),
      shadowMap: undefined,
      occluderDepth: tracedCount > 0 ? occluders.reserve() : occluders.texture,
    };
    drawing.variant = (contents.restyled ? Variant.RESTYLED : 0) | lighting.variant;

    if (shadows && drawing.variant & Variant.SHADOWS && formats[0].hasColor) {
      drawing.prepare(encoder, shadows.culler, buffers.casters, shared, contents.meshes);
      const pass = shadows.beginPass(encoder);
      encodeCasters(pass, shadows.format, drawing);
      pass.end();
      shared.shadowMap = shadows.map;
    }

    drawing.prepare(encoder, culler, buffers.seen, shared, contents.meshes);
    context.counts.culled += contents.meshes - culler.drawnCount;
    context.counts.traced += tracedCount;
    const { records } = this.backgrounds;
    const backgrounds =
      records.count > 0 && buffers.backgrounds.write(records, lighting.tiles.count * BACKGROUND.bytes);
    for (const format of formats) {
      encodeView(encoder, this.targets.target(format, job.textures), drawing, occluders, {
        clearColor: keepsOtherTiles ? undefined : this.clearColor,
        encodeBackground(pass): void {
          if (!backgrounds || !(keepsOtherTiles || format.hasColor)) return;
          pass.setPipeline(context.pipelines.background(format));
          pass.setVertexBuffer(0, backgrounds);
          pass.draw(4, records.count);
          context.counts.drawCalls++;
        },
      });
    }
  }
}
