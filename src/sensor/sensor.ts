import { checkChoice, checkInteger, checkObject, invalidArgument } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { ClipDepth, DrawOptions, Frame, Mat4, Output, PresentOptions, Sensor } from '../api/types.js';
import { AtlasRenderer } from '../draw/atlas-renderer.js';
import type { DrawContext } from '../draw/context.js';
import { Cameras } from '../draw/view/camera.js';
import { destroyedError } from '../gpu/gpu.js';
import { AtlasLayout } from './atlas-layout.js';
import { Atlases } from './atlases.js';
import { FrameBufferRing } from './frame-buffer-ring.js';
import { Packer } from './packer.js';
import { Presenter } from './presenter.js';
import { Readback } from './readback.js';
import type { SensorSettings } from './settings.js';

/** A camera for each scene, and the atlases that they draw into. */
export class AtlasSensor implements Sensor {
  private readonly layout: AtlasLayout;
  private readonly cameras: Cameras;
  private readonly packer: Packer;
  private readonly readback: Readback;
  private atlasRenderer!: AtlasRenderer;
  private atlases!: Atlases;
  private presenter?: Presenter;

  private readonly frameBuffers: FrameBufferRing;
  private drawn = false;
  private destroyed = false;
  /** The first thing that the device refused. It stays, since a later frame may keep tiles of the failed one. */
  private fault?: ManyviewError;
  private lastVerdict: Promise<void> = Promise.resolve();

  constructor(
    private readonly context: DrawContext,
    private readonly settings: SensorSettings,
    clipDepth: ClipDepth,
  ) {
    const { gpu, scenes, library } = context;
    const { outputs, lodError } = settings;
    const layout = new AtlasLayout(gpu.device, scenes.length, settings, context.lit);
    this.layout = layout;
    this.cameras = new Cameras(scenes.length, clipDepth);
    this.frameBuffers = new FrameBufferRing(context);
    this.watch(() => {
      this.atlasRenderer = new AtlasRenderer(context, {
        ...settings,
        grid: layout.grid,
        shadowGrid: layout.shadowGrid,
      });
      this.atlases = new Atlases(gpu, layout, settings, context.srgb);
    });
    this.packer = new Packer(gpu, layout, this.atlases, outputs);
    this.readback = new Readback(gpu, layout, this.packer, outputs);
    if (lodError > 0) library.meshes.enableLevels();
  }

  updateCamera(scene: number, projection: Mat4 | null, view: Mat4): void {
    if (this.destroyed) throw destroyedError('sensor');
    this.cameras.update(this.checkScene(scene), projection as Mat4, view);
  }

  draw(options: DrawOptions = {}): void {
    const { scenes, encoder } = checkObject('options', options);
    this.assertUsable();
    checkEncoder(encoder);
    const selected = scenes === undefined ? undefined : this.select(scenes);
    this.frameBuffers.beginDraw(encoder);
    Object.assign(this.context.counts, { drawCalls: 0, triangles: 0, culled: 0 });
    this.submit('draw', encoder, (commands) => {
      for (let atlas = 0; atlas < this.layout.atlasCount; atlas++) this.drawAtlas(commands, atlas, selected);
    });
    this.drawn = true;
  }

  async read(into?: Frame): Promise<Frame> {
    this.assertDrawn('read');
    const { lastVerdict } = this;
    return this.readback.read(into, () => this.verify(lastVerdict));
  }

  pack(output: Output, options: { encoder?: GPUCommandEncoder } = {}): GPUBuffer {
    const { layout, packer } = this;
    checkChoice('output', output, this.settings.outputs);
    const encoder = checkEncoder(checkObject('options', options).encoder);
    this.assertDrawn('pack');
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
    const { output = outputs.includes('color') ? 'color' : outputs[0], scene } = checkObject('options', options);
    if (typeof canvas?.getContext !== 'function' || !globalThis.navigator?.gpu) {
      throw invalidArgument('canvas', canvas, "a browser's canvas or OffscreenCanvas");
    }
    checkChoice('output', output, outputs);
    if (scene !== undefined) this.checkScene(scene);
    this.assertDrawn('present');
    this.watch(() => {
      this.presenter ??= new Presenter(this.context.gpu, this.layout, this.atlases, tileCount);
      this.presenter.present(canvas, output, scene);
    });
  }

  destroy(): void {
    this.destroyed = true;
    const parts = [this.atlases, this.atlasRenderer, this.packer, this.readback, this.presenter, this.frameBuffers];
    for (const part of parts) part?.release();
  }

  /** Rejects if the device refused any of the work so far. */
  async verify(verdict = this.lastVerdict): Promise<void> {
    await verdict;
    this.assertUsable();
  }

  private drawAtlas(encoder: GPUCommandEncoder, atlas: number, selected: Uint8Array | undefined): void {
    const { layout, atlasRenderer, context } = this;
    const first = layout.firstScene(atlas);
    const all = context.scenes.slice(first, first + layout.scenesIn(atlas));
    const scenes = selected ? all.filter(({ index }) => selected[index]) : all;
    if (scenes.length === 0 && this.drawn) return;

    atlasRenderer.cull(scenes, this.cameras.all, first, scenes.length < all.length && this.drawn);
    atlasRenderer.encode(encoder, this.atlases.all[atlas].targets, this.frameBuffers.take());
  }

  /** By scene: 1 where it is among them. */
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
