import type { Output } from '../api/types.js';
import type { PassTarget } from '../draw/atlas-renderer.js';
import { DEPTH_BUFFER_FORMAT, PassFormat } from '../draw/pipelines/pass-format.js';
import { TextureUsage } from '../gpu/flags.js';
import type { Gpu } from '../gpu/gpu.js';
import type { AtlasLayout } from './atlas-layout.js';
import type { SensorSettings } from './settings.js';

const { RENDER_ATTACHMENT, TEXTURE_BINDING, COPY_SRC } = TextureUsage;
const NOTHING = [0, 0, 0, 0];

interface Atlas {
  readonly textures: Record<Output, GPUTexture>;
  readonly targets: PassTarget[];
}

export function rawFormat(texture: GPUTexture): GPUTextureFormat {
  return texture.format === 'r32uint' ? 'r32uint' : 'rgba8unorm';
}

/** A view through which a shader reads and writes what is stored, with no sRGB conversion. */
export function rawView(texture: GPUTexture): GPUTextureView {
  return texture.createView({ format: rawFormat(texture) });
}

/** A sensor's render targets. */
export class Atlases {
  readonly all: Atlas[] = [];
  private readonly owned: GPUTexture[] = [];

  constructor(
    private readonly gpu: Gpu,
    private readonly layout: Pick<AtlasLayout, 'grid' | 'atlasCount'>,
    { outputs, samples }: SensorSettings,
    srgb: boolean,
  ) {
    // Depth, ids and normals are never blended, so beside smoothed colour they take a pass of their own.
    const apart = samples > 1 && outputs.includes('color');
    const formats = apart
      ? [
          new PassFormat(['color'], samples, srgb),
          new PassFormat(
            outputs.filter((output) => output !== 'color'),
            1,
            srgb,
          ),
        ]
      : [new PassFormat(outputs, 1, srgb)];
    // Nothing outlives a pass in a depth buffer, so all atlases share one.
    const passes = formats
      .filter((format) => format.outputs.length > 0)
      .map((format) => ({ format, depth: this.attachment('depth buffer', DEPTH_BUFFER_FORMAT, format.samples) }));

    for (let index = 0; index < layout.atlasCount; index++) {
      const textures = Object.fromEntries(
        outputs.map((output) => [output, this.outputTexture(output, srgb)]),
      ) as Atlas['textures'];
      this.all.push({ textures, targets: passes.map(({ format, depth }) => this.target(format, depth, textures)) });
    }
  }

  release(): void {
    for (const texture of this.owned) this.gpu.release(texture);
  }

  private target(format: PassFormat, depth: GPUTextureView, textures: Atlas['textures']): PassTarget {
    const views = format.outputs.map((output) => {
      const view = textures[output].createView();
      if (format.samples === 1) return { view };
      return { view: this.attachment('samples', format.formatOf(output), format.samples), resolveTarget: view };
    });
    const begin: PassTarget['begin'] = (encoder, clearColor) =>
      encoder.beginRenderPass({
        label: 'manyview scenes',
        colorAttachments: views.map((view, i) => ({
          ...view,
          loadOp: clearColor ? 'clear' : 'load',
          clearValue: (format.outputs[i] === 'color' && clearColor) || NOTHING,
          storeOp: 'store',
        })),
        depthStencilAttachment: { view: depth, depthClearValue: 0, depthLoadOp: 'clear', depthStoreOp: 'discard' },
      });
    return { format, begin };
  }

  private outputTexture(output: Output, srgb: boolean): GPUTexture {
    const usage = RENDER_ATTACHMENT | TEXTURE_BINDING | COPY_SRC;
    if (output !== 'color') return this.texture(output, { format: 'r32uint', usage });
    // Some drivers resolve samples by the texture's own format, not the view's, so sRGB has to be that one.
    return this.texture(output, {
      format: srgb ? 'rgba8unorm-srgb' : 'rgba8unorm',
      usage,
      viewFormats: ['rgba8unorm'],
    });
  }

  private attachment(label: string, format: GPUTextureFormat, sampleCount: number): GPUTextureView {
    return this.texture(label, { format, sampleCount, usage: RENDER_ATTACHMENT }).createView();
  }

  private texture(label: string, descriptor: Omit<GPUTextureDescriptor, 'size'>): GPUTexture {
    const { width, height } = this.layout.grid;
    const texture = this.gpu.createTexture(label, { ...descriptor, size: [width, height] });
    this.owned.push(texture);
    return texture;
  }
}
