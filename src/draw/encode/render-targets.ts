import type { Output } from '../../api/types.js';
import { TextureUsage } from '../../gpu/flags.js';
import type { Gpu } from '../../gpu/gpu.js';
import { cached } from '../../math/cached.js';
import { DEPTH_BUFFER_FORMAT, PassFormat } from '../pipelines/pass-format.js';
import type { TileGrid } from '../view/tile-grid.js';

export type OutputTextures = Readonly<Record<Output, GPUTexture>>;

/** A drawing may take several passes over the same attachments. */
interface PassStep {
  /** Where undefined, the pass keeps what the atlas holds. */
  clearColor: number[] | undefined;
  isFirst: boolean;
  isLast: boolean;
}

export interface PassTarget {
  readonly format: PassFormat;
  readonly depthBuffer: GPUTexture;
  begin(encoder: GPUCommandEncoder, step: PassStep): GPURenderPassEncoder;
}

const NOTHING = [0, 0, 0, 0];

/** The attachments that drawing needs beside the outputs. All atlases of a sensor share the depth buffers. */
export class RenderTargets {
  private readonly depthBuffers = new Map<number, GPUTexture>();
  /** Multisampled textures, by the colour texture that each resolves into. A partial draw keeps the samples of the other tiles. */
  private readonly samples = new Map<GPUTexture, GPUTexture>();
  private readonly views = new WeakMap<GPUTexture, GPUTextureView>();

  constructor(
    private readonly gpu: Gpu,
    private readonly grid: TileGrid,
    private readonly sampleCount: number,
    private readonly srgb: boolean,
  ) {}

  /** Returns the formats that draw some outputs. Only colour is smoothed, so the others then take one of their own. */
  formatsFor(outputs: readonly Output[]): PassFormat[] {
    const { sampleCount, srgb } = this;
    const isApart = sampleCount > 1 && outputs.includes('color');
    const others = outputs.filter((output) => output !== 'color');
    const formats = isApart
      ? [new PassFormat(['color'], sampleCount, srgb), new PassFormat(others, 1, srgb)]
      : [new PassFormat(outputs, 1, srgb)];
    const used = formats.filter((format) => format.outputs.length > 0);
    for (const { samples } of used) this.depthBuffer(samples);
    return used;
  }

  target(format: PassFormat, textures: OutputTextures): PassTarget {
    const depthBuffer = this.depthBuffer(format.samples);
    const begin: PassTarget['begin'] = (encoder, { clearColor, isFirst, isLast }) =>
      encoder.beginRenderPass({
        label: 'manyview scenes',
        colorAttachments: format.outputs.map((output) => {
          const texture = textures[output];
          return {
            view: this.viewOf(format.samples > 1 ? this.samplesOf(texture) : texture),
            resolveTarget: format.samples > 1 && isLast ? this.viewOf(texture) : undefined,
            loadOp: clearColor ? 'clear' : 'load',
            clearValue: (output === 'color' && clearColor) || NOTHING,
            storeOp: 'store',
          };
        }),
        depthStencilAttachment: {
          view: this.viewOf(depthBuffer),
          depthClearValue: 0,
          depthLoadOp: isFirst ? 'clear' : 'load',
          depthStoreOp: isLast ? 'discard' : 'store',
        },
      });
    return { format, depthBuffer, begin };
  }

  release(): void {
    for (const texture of [...this.depthBuffers.values(), ...this.samples.values()]) this.gpu.release(texture);
  }

  private depthBuffer(sampleCount: number): GPUTexture {
    const usage = TextureUsage.RENDER_ATTACHMENT | TextureUsage.TEXTURE_BINDING;
    return cached(this.depthBuffers, sampleCount, () =>
      this.create('depth buffer', { format: DEPTH_BUFFER_FORMAT, sampleCount, usage }),
    );
  }

  private samplesOf(resolved: GPUTexture): GPUTexture {
    const descriptor = {
      format: resolved.format,
      sampleCount: this.sampleCount,
      usage: TextureUsage.RENDER_ATTACHMENT,
    };
    return cached(this.samples, resolved, () => this.create('samples', descriptor));
  }

  private create(label: string, descriptor: Omit<GPUTextureDescriptor, 'size'>): GPUTexture {
    return this.gpu.createTexture(label, { ...descriptor, size: [this.grid.width, this.grid.height] });
  }

  private viewOf(texture: GPUTexture): GPUTextureView {
    return cached(this.views, texture, () => texture.createView());
  }
}
