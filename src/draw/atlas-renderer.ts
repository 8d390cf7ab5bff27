import type { AmbientOcclusion, Output, ToneMapping } from '../api/types.js';
import { maxBindableBytes } from '../gpu/device.js';
import { TRACED_INSTANCE } from '../gpu/layouts.js';
import { BACKGROUND } from '../gpu/light-layouts.js';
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
import { OcclusionPass } from './encode/occlusion-pass.js';
import { type OutputTextures, RenderTargets } from './encode/render-targets.js';
import { Lighting } from './lights/lighting.js';
import { Shadows } from './lights/shadows.js';
import type { SharedResources } from './pipelines/bindings.js';
import type { PassFormat } from './pipelines/pass-format.js';
import { Variant } from './pipelines/variants.js';
import type { FrameBuffers } from './upload/frame-buffers.js';
import type { TileGrid } from './view/tile-grid.js';
import type { View } from './view/view.js';

/** The density from which a mesh is traced, in triangles a pixel. `docs/architecture.md` says how it was chosen. */
const DEFAULT_TRACE_ABOVE = 3;

interface AtlasSettings {
  grid: TileGrid;
  /** The layout of the shadow maps, for a sensor that sees light. */
  shadowGrid: TileGrid | undefined;
  outputs: readonly Output[];
  samples: number;
  lodError: number;
  traceAbove: number | undefined;
  layers: number;
  ambientOcclusion: Required<AmbientOcclusion> | undefined;
  toneMapping: ToneMapping;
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
  /** The contents of each atlas. */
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
  private readonly occlusion: OcclusionPass | undefined;
  /** The `Variant` bits that the sensor's settings call for. */
  private readonly variant: number;
  private readonly drawing: Drawing;
  private readonly targets: RenderTargets;
  private readonly occluders: OccluderDepth;
  private readonly clearColor: number[];
  private readonly together: OutputSet[];
  /** For scenes in which `semanticId` shows other nodes than the rest does, where the sensor has both. */
  private readonly apart: OutputSet[] | undefined;

  constructor(
    private readonly context: DrawContext,
    { grid, shadowGrid, outputs, samples, layers, ambientOcclusion, toneMapping, ...culling }: AtlasSettings,
  ) {
    const { lodError, traceAbove = DEFAULT_TRACE_ABOVE } = culling;
    const { gpu, kernel, srgb, background } = context;
    const maxTraced = Math.floor(maxBindableBytes(gpu.device) / TRACED_INSTANCE.bytes);
    const settings = { grid, lodError, traceAbove, samples, castersOnly: false, maxTraced };
    this.staged = new StagedScene(kernel);
    this.culler = new Culler(kernel, settings);
    this.shadows = shadowGrid && new Shadows(context, shadowGrid, settings);
    this.lighting = new Lighting(grid, context.library.environmentMaps, this.shadows);
    this.backgrounds = new Backgrounds(context, grid, toneMapping !== 'none');
    this.occlusion = shadowGrid && ambientOcclusion && new OcclusionPass(context, grid, ambientOcclusion);
    this.variant =
      (this.occlusion ? Variant.AMBIENT_OCCLUSION : 0) | (toneMapping === 'none' ? 0 : Variant.TONE_MAPPING);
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
    for (const part of [this.shadows, this.occlusion, this.targets, this.occluders]) part?.release();
  }

  private cull({ views, keepsOtherTiles }: AtlasJob, contents: AtlasContents, hasColor: boolean): void {
    const { kernel, library } = this.context;
    const { batches } = library.meshes;
    this.joints.count = 0;
    this.backgrounds.reset();
    this.lighting.reset();
    batches.sort();
    stageLevels(kernel, batches);
    this.staged.begin(contents);
    this.culler.begin(contents, batches.levels);
    this.shadows?.begin(contents, batches.levels);
    for (let i = 0; i < views.length; i++) {
      this.backgrounds.add(views[i], !keepsOtherTiles);
      this.addView(views[i], contents.flatScenes[i], hasColor);
    }
  }

  private addView({ scene, camera, tile }: View, flatScene: FlatScene, hasColor: boolean): void {
    const { staged } = this;
    staged.gather(scene, flatScene, this.joints);
    const projection = this.culler.collect(staged, camera, tile);
    this.lighting.addTile(tile, scene, staged, camera, projection, hasColor);
  }

  private encode(
    encoder: GPUCommandEncoder,
    job: AtlasJob,
    contents: AtlasContents,
    formats: readonly PassFormat[],
    buffers: FrameBuffers,
  ): void {
    const { context, lighting, shadows, occlusion, backgrounds, drawing, culler, occluders } = this;
    const { keepsOtherTiles } = job;
    const tracedCount = culler.visible.traced.length / TRACED_INSTANCE.words;
    const shared: SharedResources = {
      joints: buffers.joints.write(this.joints),
      tiles: buffers.tiles.write(lighting.tiles),
      lights: buffers.lights.write(lighting.lights),
      styles: buffers.writeStyles(contents),
      shadows: shadows ? buffers.shadows.write(shadows.records, shadows.recordBytes) : buffers.shadows.reserve(0),
      shadowMaps: undefined,
      ambientOcclusion: occlusion?.visibility,
      probes: context.library.environmentMaps.probes?.resource,
      occluderDepth: tracedCount > 0 ? occluders.reserve() : occluders.texture,
    };
    drawing.variant = (contents.restyled ? Variant.RESTYLED : 0) | lighting.variant | this.variant;

    for (let layer = 0; shadows && layer < shadows.layerCount; layer++) {
      drawing.prepare(encoder, shadows.cullers[layer], buffers.castersOf(layer), shared, contents.meshes);
      const pass = shadows.beginPass(encoder, layer);
      encodeCasters(pass, shadows.format, drawing);
      pass.end();
    }
    shared.shadowMaps = shadows?.texture;

    drawing.prepare(encoder, culler, buffers.seen, shared, contents.meshes);
    context.counts.culled += contents.meshes - culler.drawnCount;
    context.counts.traced += tracedCount;
    if (formats[0].hasColor) occlusion?.encode(encoder, drawing, occluders, shared.tiles);
    const records = backgrounds.finish();
    const wiped = records.count > 0 && buffers.backgrounds.write(records, lighting.tiles.count * BACKGROUND.bytes);
    for (const format of formats) {
      encodeView(encoder, this.targets.target(format, job.textures), drawing, occluders, {
        clearColor: keepsOtherTiles ? undefined : this.clearColor,
        encodeBackground(pass): void {
          if (wiped && (keepsOtherTiles || format.hasColor)) backgrounds.encode(pass, format, wiped);
        },
      });
    }
  }
}
