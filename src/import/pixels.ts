import { checkArrayType, checkInteger, invalidArgument } from '../api/checks.js';
import { linearToSrgb } from '../api/color.js';
import { ManyviewError, messageOf } from '../api/errors.js';
import type { Pixels, Source, TextureSource } from '../api/types.js';
import type { ImportContext } from './context.js';
import { firstNonFinite } from './geometry.js';
import { importImage } from './import-image.js';
import type { ModelImage } from './model.js';

type Drawable = ImageBitmap | HTMLCanvasElement | OffscreenCanvas;

/** Reads the image of `addTexture`. Pixels, bitmaps and canvases are copied before this returns. */
export async function importTexture(source: TextureSource, context: ImportContext): Promise<ModelImage> {
  if (typeof source !== 'object' || source === null || !('width' in source))
    return importImage(source as Source, context);
  const { width, height } = isPixels(source) ? checkPixels(source) : source;
  if (Math.max(width, height) > context.maxTextureSize) {
    const message = `A texture of ${width}x${height} is too large: the device allows ${context.maxTextureSize} a side.`;
    throw new ManyviewError('limit-exceeded', message);
  }
  const pixels = isPixels(source) ? [bytesOf(source, context.colorSpace === 'srgb')] : await snapshot(source);
  return { width, height, format: 'rgba8unorm', pixels, bottomUp: false };
}

export function isPixels(source: unknown): source is Pixels {
  return typeof source === 'object' && source !== null && 'data' in source;
}

export function checkPixels(pixels: Pixels): Pixels {
  const width = checkInteger('width', pixels.width, 1, 2 ** 31);
  const height = checkInteger('height', pixels.height, 1, 2 ** 31);
  const data = checkArrayType('data', pixels.data, ['Uint8Array', 'Uint8ClampedArray', 'Float32Array']);
  if (data.length !== width * height * 4) {
    const message = `data has ${data.length} values, and ${width}x${height} RGBA pixels need ${width * height * 4}.`;
    throw new ManyviewError('invalid-argument', message);
  }
  const bad = data.BYTES_PER_ELEMENT === 4 ? firstNonFinite(data as Float32Array) : -1;
  if (bad >= 0) throw invalidArgument(`data[${bad}]`, data[bad], 'a finite number');
  return pixels;
}

function bytesOf({ data }: Pixels, srgb: boolean): Uint8Array {
  if (data.BYTES_PER_ELEMENT === 1) return new Uint8Array(data);
  const bytes = new Uint8ClampedArray(data.length);
  for (let i = 0; i < data.length; i++)
    bytes[i] = Math.round(255 * (srgb && i % 4 < 3 ? linearToSrgb(data[i]) : data[i]));
  return new Uint8Array(bytes.buffer);
}

/** A bitmap of our own, since the library closes what it is given. */
async function snapshot(source: Drawable): Promise<ImageBitmap> {
  try {
    return await createImageBitmap(source, { colorSpaceConversion: 'none', premultiplyAlpha: 'none' });
  } catch (cause) {
    const expected = 'pixels as { width, height, data }, an open ImageBitmap, or a canvas that is not empty';
    throw new ManyviewError('invalid-argument', `source must be a file, ${expected}: ${messageOf(cause)}`, { cause });
  }
}
