import { TextureUsage } from '../../gpu/flags.js';
import type { Gpu } from '../../gpu/gpu.js';
import { MAX_LAYERS, SURFACE } from '../../gpu/layouts.js';
import { layerBytes, levelLayout } from '../../gpu/texture-formats.js';
import { readBitmap } from '../../import/images/read-bitmap.js';
import type { ModelImage } from '../../import/model.js';
import { roundUp } from '../../math/arrays.js';
import { cached } from '../../math/cached.js';
import { scratchWords } from '../../math/scratch.js';
import type { Lease } from '../memory/lease.js';
import { type Page, Pool } from '../memory/pool.js';
import { mipChain, mipCount } from './mipmaps.js';

export type TextureArray = Page<GPUTexture>;

/** An image on the GPU. */
export interface TextureSlot {
  readonly array: TextureArray;
  /** The `SURFACE` bits that select the image within its array. */
  readonly bits: number;
}

export interface TextureRequest {
  image: ModelImage;
  srgb: boolean;
  generateMipmaps: boolean;
  /** For a cut-out: the alpha, from 0 to 1, from which a texel shows. */
  cutoff?: number;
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
  private readonly texelScratch = scratchWords();

  constructor(private readonly gpu: Gpu) {}

  /** Returns a slot for each request. */
  async add(requests: readonly TextureRequest[], lease: Lease): Promise<TextureSlot[]> {
    const pools = requests.map((request) => this.poolFor(arrayShape(request)));
    const pending = new Map<Pool<GPUTexture>, number>();
    for (const pool of pools) pending.set(pool, (pending.get(pool) ?? 0) + 1);

    const slots: TextureSlot[] = [];
    for (const [index, request] of requests.entries()) {
      const pool = pools[index];
      const expected = pending.get(pool) ?? 1;
      pending.set(pool, expected - 1);
      const { page, offset: layer } = lease.hold(await pool.allocate(1, expected));
      const levels = await this.levelsOf(request, page.resource.mipLevelCount);
      this.gpu.watchVital(() => {
        for (const [level, bytes] of levels.entries()) this.uploadLevel(bytes, page.resource, layer, level);
      });
      slots.push({ array: page, bits: layer | SURFACE.TEXTURED | (request.image.bottomUp ? SURFACE.BOTTOM_UP : 0) });
    }
    return slots;
  }

  /** The levels last until the next call. */
  private async levelsOf({ image, srgb, cutoff }: TextureRequest, count: number): Promise<Uint8Array[]> {
    const { width, height, pixels } = image;
    if (Array.isArray(pixels) && pixels.length >= count) return pixels.slice(0, count);
    const bytes = Array.isArray(pixels)
      ? pixels[0]
      : await readBitmap(pixels, this.texelScratch(width * height).buffer);
    return mipChain({ width, height, bytes }, count, srgb, cutoff);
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
    const usage = TextureUsage.TEXTURE_BINDING | TextureUsage.COPY_SRC | TextureUsage.COPY_DST;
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

function arrayShape({ image, srgb, generateMipmaps, cutoff }: TextureRequest): ArrayShape {
  const { format, width, height, pixels } = image;
  const stored = Array.isArray(pixels) ? pixels.length : 1;
  // A compressed image has only the levels that it came with.
  const generates = generateMipmaps && stored === 1 && format === 'rgba8unorm';
  const levels = generates ? mipCount(width, height, cutoff) : Math.min(stored, mipCount(width, height));
  return { format: srgb ? `${format}-srgb` : format, width, height, levels };
}
