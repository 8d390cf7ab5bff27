import type { Job } from '../job.js';
import type { ModelImage, TextureUse } from '../model.js';
import { readBitmap } from './read-bitmap.js';

/** An image's largest level as RGBA bytes that the host can work on. */
export interface Texels extends Pick<ModelImage, 'width' | 'height' | 'bottomUp'> {
  data: Uint8Array;
}

/** The format of `image` must be `rgba8unorm`. */
export async function texelsOf({ width, height, bottomUp, pixels }: ModelImage, job: Job): Promise<Texels> {
  await job.breathe();
  return { width, height, bottomUp, data: Array.isArray(pixels) ? pixels[0] : await readBitmap(pixels) };
}

export function imageOf({ data, ...layout }: Texels): ModelImage {
  return { ...layout, format: 'rgba8unorm', pixels: [data] };
}

export const WHITE: Texels = { width: 1, height: 1, bottomUp: false, data: Uint8Array.of(255, 255, 255, 255) };

/** The same picture at another size and row order, by its nearest texels. */
export function resample(from: Texels, { width, height, bottomUp }: Omit<Texels, 'data'>): Texels {
  if (from.width === width && from.height === height && from.bottomUp === bottomUp) return from;
  const data = new Uint8Array(4 * width * height);
  for (let y = 0, to = 0; y < height; y++) {
    const nearest = Math.floor(((y + 0.5) * from.height) / height);
    const row = from.bottomUp === bottomUp ? nearest : from.height - 1 - nearest;
    for (let x = 0; x < width; x++) {
      const at = 4 * (row * from.width + Math.floor(((x + 0.5) * from.width) / width));
      for (let channel = 0; channel < 4; channel++) data[to++] = from.data[at + channel];
    }
  }
  return { width, height, bottomUp, data };
}

/** Whether the textures that are there have texels on the host, and lie on a surface alike. */
export function canCombine(...uses: (TextureUse | undefined)[]): boolean {
  const present = uses.filter((use) => use !== undefined);
  const placements = new Set(present.map(({ uvSet, transform }) => `${uvSet} ${transform}`));
  return placements.size <= 1 && present.every(({ image }) => image.format === 'rgba8unorm');
}

/** Brings two pictures to the size of the larger, so that their texels pair up. */
export function aligned(a: Texels, b: Texels): [Texels, Texels] {
  const larger = a.width * a.height >= b.width * b.height ? a : b;
  return [resample(a, larger), resample(b, larger)];
}
