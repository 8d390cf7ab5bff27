import type { Output } from '../api/types.js';
import { TextureUsage } from '../gpu/flags.js';
import type { Gpu } from '../gpu/gpu.js';
import type { AtlasLayout } from './atlas-layout.js';
import type { SensorSettings } from './settings.js';

const { RENDER_ATTACHMENT, TEXTURE_BINDING, COPY_SRC } = TextureUsage;

interface Atlas {
  readonly textures: Record<Output, GPUTexture>;
}

export function rawFormat(texture: GPUTexture): GPUTextureFormat {
  return texture.format === 'r32uint' ? 'r32uint' : 'rgba8unorm';
}

/** A view through which a shader reads and writes what is stored, with no sRGB conversion. */
export function rawView(texture: GPUTexture): GPUTextureView {
  return texture.createView({ format: rawFormat(texture) });
}

/** The textures that hold a sensor's pictures. */
export class Atlases {
  readonly all: Atlas[] = [];
  private readonly owned: GPUTexture[] = [];

  constructor(
    private readonly gpu: Gpu,
    private readonly layout: Pick<AtlasLayout, 'grid' | 'atlasCount'>,
    { outputs }: SensorSettings,
    srgb: boolean,
  ) {
    for (let index = 0; index < layout.atlasCount; index++) {
      const textures = Object.fromEntries(
        outputs.map((output) => [output, this.outputTexture(output, srgb)]),
      ) as Atlas['textures'];
      this.all.push({ textures });
    }
  }

  release(): void {
    for (const texture of this.owned) this.gpu.release(texture);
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

  private texture(label: string, descriptor: Omit<GPUTextureDescriptor, 'size'>): GPUTexture {
    const { width, height } = this.layout.grid;
    const texture = this.gpu.createTexture(label, { ...descriptor, size: [width, height] });
    this.owned.push(texture);
    return texture;
  }
}
