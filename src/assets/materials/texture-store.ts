import { isSoftware } from '../../gpu/device.js';
import { TextureUsage } from '../../gpu/flags.js';
import type { Gpu } from '../../gpu/gpu.js';
import { MAX_LAYERS, SURFACE } from '../../gpu/layouts.js';
import { layerBytes, levelLayout } from '../../gpu/texture-formats.js';
import type { ModelImage } from '../../import/model.js';
import { roundUp } from '../../math/arrays.js';
import { cached } from '../../math/cached.js';
import type { Lease } from '../memory/lease.js';
import { type Page, Pool } from '../memory/pool.js';
import { HostMipmaps } from './host-mipmaps.js';
import { fullMipCount, MipmapGenerator } from './mipmaps.js';

export type TextureArray = Page<GPUTexture>;

/** An image on the GPU. */
export interface TextureSlot {
  readonly array: TextureArray;
  /** The `SURFACE` bits that select it. */
  readonly bits: number;
}

export interface TextureRequest {
  image: ModelImage;
  srgb: boolean;
}

interface ArrayShape {
  format: GPUTextureFormat;
  width: number;
  height: number;
  levels: number;
}

// Growing holds the old array and the new one at once.
const MAX_ARRAY_BYTES = 512 * 2 ** 20;
// Each hop on the way to the device takes fresh memory for a large upload, and reuses its own for strips.
const STRIP_BYTES = 2 ** 20;

/** Keeps images of one size and format as layers of one array, whichever files they came from. */
export class TextureStore {
  private readonly pools = new Map<string, Pool<GPUTexture>>();
  private readonly mipmaps: MipmapGenerator;
  private readonly hostMipmaps = new HostMipmaps();

  constructor(private readonly gpu: Gpu) {
    this.mipmaps = new MipmapGenerator(gpu);
  }

  /** Returns a slot for each request. */
  async add(requests: readonly TextureRequest[], generateMipmaps: boolean, lease: Lease): Promise<TextureSlot[]> {
    const pools = requests.map((request) => this.poolFor(arrayShape(request, generateMipmaps)));
    const pending = new Map<Pool<GPUTexture>, number>();
    for (const pool of pools) pending.set(pool, (pending.get(pool) ?? 0) + 1);

    const slots: TextureSlot[] = [];
    for (const [index, { image, srgb }] of requests.entries()) {
      const pool = pools[index];
      const expected = pending.get(pool) ?? 1;
      pending.set(pool, expected - 1);
      const { page, offset: layer } = lease.hold(await pool.allocate(1, expected));
      const onHost = isSoftware(this.gpu.device);
      const ready = onHost ? await this.hostMipmaps.withLevels(image, srgb, page.resource.mipLevelCount) : image;
      this.gpu.watchVital(() => this.upload(ready, page.resource, layer));
      slots.push({ array: page, bits: layer | SURFACE.TEXTURED | (image.bottomUp ? SURFACE.BOTTOM_UP : 0) });
    }
    return slots;
  }

  private upload({ pixels, width, height }: ModelImage, texture: GPUTexture, layer: number): void {
    if (Array.isArray(pixels)) {
      for (let level = 0; level < Math.min(pixels.length, texture.mipLevelCount); level++) {
        this.uploadLevel(pixels[level], texture, layer, level);
      }
    } else {
      this.gpu.device.queue.copyExternalImageToTexture({ source: pixels }, { texture, origin: [0, 0, layer] }, [
        width,
        height,
      ]);
    }
    if (texture.mipLevelCount > storedLevels(pixels)) this.mipmaps.generate(texture, layer);
  }

  private uploadLevel(data: Uint8Array, texture: GPUTexture, layer: number, mipLevel: number): void {
    const { queue } = this.gpu.device;
    const { width, height, bytes, bytesPerRow } = levelLayout(texture.format, texture.width, texture.height, mipLevel);
    const bytesPerLine = bytes / height;
    const lines = roundUp(STRIP_BYTES / bytesPerLine, 4);
    for (let top = 0; top < height; top += lines) {
      if (top > 0) queue.submit([]);
      const strip = data.subarray(top * bytesPerLine, (top + lines) * bytesPerLine) as BufferSource;
      const size = [width, Math.min(lines, height - top)];
      queue.writeTexture({ texture, origin: [0, top, layer], mipLevel }, strip, { bytesPerRow }, size);
    }
  }

  private poolFor({ format, width, height, levels }: ArrayShape): Pool<GPUTexture> {
    const { gpu } = this;
    const name = `${format} ${width}x${height} with ${levels} levels`;
    const renderable = format.startsWith('rgba8') ? TextureUsage.RENDER_ATTACHMENT : 0;
    const usage = TextureUsage.TEXTURE_BINDING | TextureUsage.COPY_SRC | TextureUsage.COPY_DST | renderable;
    const affordable = Math.max(1, Math.floor(MAX_ARRAY_BYTES / layerBytes(format, width, height, levels)));
    return cached(
      this.pools,
      name,
      () =>
        new Pool<GPUTexture>(gpu, {
          name,
          minCapacity: 1,
          maxCapacity: Math.min(affordable, MAX_LAYERS, gpu.device.limits.maxTextureArrayLayers),
          create: (layers) =>
            gpu.createTexture(name, { format, size: [width, height, layers], mipLevelCount: levels, usage }),
          copy: (encoder, from, to, layers) => {
            for (let mipLevel = 0; mipLevel < levels; mipLevel++) {
              const level = levelLayout(format, width, height, mipLevel);
              const size = [level.width, level.height, layers];
              encoder.copyTextureToTexture({ texture: from, mipLevel }, { texture: to, mipLevel }, size);
            }
          },
        }),
    );
  }
}

function storedLevels(pixels: ModelImage['pixels']): number {
  return Array.isArray(pixels) ? pixels.length : 1;
}

function arrayShape({ image, srgb }: TextureRequest, generateMipmaps: boolean): ArrayShape {
  const { format, width, height } = image;
  const stored = storedLevels(image.pixels);
  const full = fullMipCount(width, height);
  // A compressed format cannot be rendered to, so it has only the levels that it came with.
  const levels = generateMipmaps && stored === 1 && format === 'rgba8unorm' ? full : Math.min(stored, full);
  return { format: srgb ? `${format}-srgb` : format, width, height, levels };
}
