import { checkChoice, checkInteger, invalidArgument } from '../api/checks.js';
import { checkCameraOptions, checkDrawOptions, checkPackOptions, checkPresentOptions } from '../api/core-options.js';
import { ManyviewError } from '../api/errors.js';
import type {
  CameraOptions,
  ClipDepth,
  DrawOptions,
  Frame,
  Lens,
  Mat4,
  Output,
  PresentOptions,
  Sensor,
} from '../api/types.js';
import type { Warn } from '../api/unknown-options.js';
import { AtlasRenderer } from '../draw/atlas-renderer.js';
import type { DrawContext } from '../draw/context.js';
import { NULL_ENCODER } from '../draw/encode/rehearsal.js';
import { Cameras } from '../draw/view/camera.js';
import { destroyedError } from '../gpu/gpu.js';
import type { Scene } from '../scene/scene.js';
import { AtlasLayout } from './atlas-layout.js';
import { Atlases } from './atlases.js';
import { LensRenderer } from './lens/lens-renderer.js';
import { Packer } from './packer.js';
import { MAX_PENDING_ENCODERS, PendingEncoders, type Ticket } from './pending-encoders.js';
import { Presenter } from './presenter.js';
import { Readback } from './readback.js';
import type { SensorSettings } from './settings.js';
import { StraightAlpha } from './straight-alpha.js';
import { UploadPool, type Uploads } from './upload-pool.js';

/** What a sensor takes from its renderer's settings. */
interface SharedSettings {
  clipDepth: ClipDepth;
  clearColor: number;
  warn: Warn;
}

const NOT_SUBMITTED =
  'The last draw went into an encoder that has not run. Submit it first: before updateMesh, within a minute, ' +
  `and before ${MAX_PENDING_ENCODERS} more encoders of this sensor.`;

/** A camera for each scene, and the atlases that they draw into. */
export class AtlasSensor implements Sensor {
  private readonly layout: AtlasLayout;
  private readonly cameras: Cameras;
  private readonly packer: Packer;
  private readonly readback: Readback;
  private atlasRenderer!: AtlasRenderer | LensRenderer;
  private atlases!: Atlases;
  private presenter?: Presenter;

  private readonly straightAlpha: StraightAlpha;
  private readonly uploads: UploadPool;
  private readonly encoders: PendingEncoders;
  private readonly warn: Warn;
  /** Set where the last draw went into the caller's encoder. */
  private lastTicket?: Ticket;
  private drawn = false;
  destroyed = false;
  /** The first thing that the device refused. It stays, since a later frame may keep tiles of the failed one. */
  private fault?: ManyviewError;
  private lastVerdict: Promise<void> = Promise.resolve();

  constructor(
    private readonly context: DrawContext,
    private readonly settings: SensorSettings,
    { clipDepth, clearColor, warn }: SharedSettings,
  ) {
    const { gpu, scenes, library } = context;
    const { outputs, lodError, lens } = settings;
    const layout = new AtlasLayout(gpu.device, scenes.length, settings, context.lit);
    this.layout = layout;
    this.cameras = new Cameras(scenes.length, clipDepth);
    this.warn = warn;
    this.uploads = new UploadPool(context);
    this.encoders = new PendingEncoders(gpu);
    this.straightAlpha = new StraightAlpha(context, layout, settings.samples > 1 && !lens, clearColor);
    this.watch(() => {
      this.atlasRenderer = lens
        ? new LensRenderer(context, layout, settings, lens)
        : new AtlasRenderer(context, {
            ...settings,
            grid: layout.grid,
            shadowGrid: layout.shadowGrid,
          });
      this.atlases = new Atlases(gpu, layout, settings, context.srgb);
    });
    this.packer = new Packer(gpu, layout, this.atlases, outputs);
    this.readback = new Readback(gpu, layout, this.packer, outputs);
    if (lodError > 0) library.meshes.levelQueue.enable();
  }

  get tileSize(): Sensor['tileSize'] {
    return [...this.settings.tileSize];
  }

  get lens(): Lens | undefined {
    return structuredClone(this.settings.lens);
  }

  updateCamera(scene: number, projection: Mat4 | null, view: Mat4, options?: CameraOptions): void {
    if (this.destroyed) throw destroyedError('sensor');
    const target = this.context.scenes[this.checkScene(scene)];
    const node = options === undefined ? undefined : checkCameraOptions(options, this.warn).node;
    if (this.settings.lens ? projection !== null : !projection) {
      throw invalidArgument(
        'projection',
        projection,
        this.settings.lens ? 'null for a sensor with a lens' : '16 finite numbers',
      );
    }
    this.cameras.update(target, projection ?? undefined, view, node);
  }

  draw(options: DrawOptions = {}): void {
    const { scenes, encoder } = checkDrawOptions(options, this.warn);
    this.assertUsable();
    checkEncoder(encoder);
    const selected = scenes === undefined ? undefined : this.select(scenes);
    this.cameras.followNodes();
    Object.assign(this.context.counts, { drawCalls: 0, triangles: 0, culled: 0, traced: 0 });
    this.submit('draw', encoder, (commands) => {
      const ticket = encoder && this.encoders.ticketFor(encoder);
      const uploads = this.uploads.take();
      // Our own encoder is submitted before anything else can take the buffers.
      if (ticket) ticket.onLift.push(() => this.uploads.giveBack(uploads));
      else this.uploads.giveBack(uploads);
      for (let atlas = 0; atlas < this.layout.atlasCount; atlas++) this.drawAtlas(commands, atlas, selected, uploads);
      this.lastTicket = ticket;
    });
    this.drawn = true;
  }

  /** Goes through a draw that records nothing, for `Pipelines.rehearse`. */
  rehearse(): void {
    const { counts, scenes } = this.context;
    const lastCounts = { ...counts };
    const uploads = this.uploads.take();
    this.uploads.giveBack(uploads);
    this.cameras.followNodes();
    this.watch(() => {
      for (let atlas = 0; atlas < this.layout.atlasCount; atlas++) {
        const first = this.layout.firstScene(atlas);
        this.drawScenes(NULL_ENCODER, atlas, scenes.slice(first, first + this.layout.scenesIn(atlas)), false, uploads);
      }
    });
    Object.assign(counts, lastCounts);
  }

  async read(into?: Frame): Promise<Frame> {
    this.assertDrawn('read');
    const { lastVerdict } = this;
    const hasRun = !this.lastTicket || this.encoders.hasRun(this.lastTicket);
    return this.readback.read(into, async () => {
      const isDrawn = await hasRun;
      await this.verify(lastVerdict);
      if (!isDrawn) throw new ManyviewError('nothing-drawn', NOT_SUBMITTED);
    });
  }

  pack(output: Output, options: { encoder?: GPUCommandEncoder } = {}): GPUBuffer {
    const { layout, packer } = this;
    checkChoice('output', output, this.settings.outputs);
    const encoder = checkEncoder(checkPackOptions(options, this.warn).encoder);
    this.assertDrawn('pack');
    if (!encoder) this.warnIfNotSubmitted();
    this.submit('pack', encoder, (commands) => {
      for (let atlas = 0; atlas < layout.atlasCount; atlas++) {
        packer.encode(
          commands,
          atlas,
          output,
          packer.tensor(output),
          layout.firstScene(atlas) * layout.tileBytes(output),
        );
      }
    });
    return packer.tensor(output);
  }

  present(canvas: HTMLCanvasElement | OffscreenCanvas, options: PresentOptions = {}): void {
    const { outputs, tileCount } = this.settings;
    const { output = outputs.includes('color') ? 'color' : outputs[0], scene } = checkPresentOptions(
      options,
      this.warn,
    );
    if (typeof canvas?.getContext !== 'function' || !globalThis.navigator?.gpu) {
      throw invalidArgument('canvas', canvas, "a browser's canvas or OffscreenCanvas");
    }
    checkChoice('output', output, outputs);
    if (scene !== undefined) this.checkScene(scene);
    this.assertDrawn('present');
    this.warnIfNotSubmitted();
    this.watch(() => {
      this.presenter ??= new Presenter(this.context.gpu, this.layout, this.atlases, tileCount);
      this.presenter.present(canvas, output, scene);
    });
  }

  destroy(): void {
    this.destroyed = true;
    this.cameras.release();
    const parts = [
      this.atlases,
      this.atlasRenderer,
      this.packer,
      this.readback,
      this.presenter,
      this.straightAlpha,
      this.uploads,
      this.encoders,
    ];
    for (const part of parts) part?.release();
  }

  /** Rejects if the device refused any of the work so far. */
  async verify(verdict = this.lastVerdict): Promise<void> {
    await verdict;
    this.assertUsable();
  }

  private drawAtlas(
    encoder: GPUCommandEncoder,
    atlas: number,
    selected: Uint8Array | undefined,
    uploads: Uploads,
  ): void {
    const { layout, context } = this;
    const first = layout.firstScene(atlas);
    const all = context.scenes.slice(first, first + layout.scenesIn(atlas));
    const scenes = selected ? all.filter(({ index }) => selected[index]) : all;
    if (scenes.length === 0 && this.drawn) return;

    const keepsOtherTiles = scenes.length < all.length && this.drawn;
    const { textures } = this.atlases.all[atlas];
    this.drawScenes(encoder, atlas, scenes, keepsOtherTiles, uploads);
    if (textures.color) this.straightAlpha.encode(encoder, atlas, textures.color, scenes, keepsOtherTiles, uploads);
  }

  private drawScenes(
    encoder: GPUCommandEncoder,
    atlas: number,
    scenes: readonly Scene[],
    keepsOtherTiles: boolean,
    uploads: Uploads,
  ): void {
    const { atlasRenderer } = this;
    const first = this.layout.firstScene(atlas);
    const views = scenes.map((scene) => ({ scene, camera: this.cameras.all[scene.index], tile: scene.index - first }));
    const drawing = { index: atlas, ...this.atlases.all[atlas], views, keepsOtherTiles };
    if (atlasRenderer instanceof LensRenderer) atlasRenderer.draw(encoder, drawing, uploads);
    else atlasRenderer.draw(encoder, drawing, () => uploads.takeFrameBuffers());
  }

  /** Warns later if the last draw's encoder was not submitted, since `pack` and `present` return before that is known. */
  private async warnIfNotSubmitted(): Promise<void> {
    if (!this.lastTicket || (await this.encoders.hasRun(this.lastTicket))) return;
    if (!this.destroyed && !this.context.gpu.failure)
      this.warn({ code: 'encoder-not-submitted', message: NOT_SUBMITTED });
  }

  /** A mask over all scenes, with 1 for each of `scenes`. */
  private select(scenes: Iterable<number>): Uint8Array {
    if (typeof scenes?.[Symbol.iterator] !== 'function') throw invalidArgument('scenes', scenes, 'a list of scenes');
    const selected = new Uint8Array(this.layout.sceneCount);
    for (const scene of scenes) selected[this.checkScene(scene)] = 1;
    return selected;
  }

  private submit(
    label: string,
    encoder: GPUCommandEncoder | undefined,
    commands: (encoder: GPUCommandEncoder) => void,
  ): void {
    this.watch(() => this.context.gpu.record(label, commands, encoder));
  }

  private watch(work: () => void): void {
    const verdict = this.context.gpu.watch(work);
    const earlier = this.lastVerdict;
    this.lastVerdict = earlier.then(async () => {
      const error = await verdict;
      this.fault ??= error;
    });
  }

  private checkScene(scene: number): number {
    return checkInteger('scene', scene, 0, this.layout.sceneCount - 1);
  }

  private assertUsable(): void {
    this.context.gpu.assertUsable();
    if (this.destroyed) throw destroyedError('sensor');
    if (this.fault) throw this.fault;
  }

  private assertDrawn(method: string): void {
    this.assertUsable();
    if (!this.drawn)
      throw new ManyviewError('nothing-drawn', `There is no picture to ${method} yet. Call draw() first.`);
  }
}

function checkEncoder(encoder: GPUCommandEncoder | undefined): GPUCommandEncoder | undefined {
  if (encoder === undefined || typeof encoder?.beginRenderPass === 'function') return encoder;
  throw invalidArgument('encoder', encoder, 'a GPUCommandEncoder');
}
