import type { EncodedImage } from '../platform.js';

/** Deno has neither video frames nor a 2D canvas. It hands a bitmap's bytes to its own notebook kernel by this method. */
export const DENO_BYTES: unique symbol = Symbol.for('Deno_bitmapData');

export interface DenoBitmap extends ImageBitmap {
  [DENO_BYTES](): Uint8Array;
}

/** Where a PNG states how many bits a channel has. */
const PNG_DEPTH_OFFSET = 24;

/** Closes the bitmap, and gives it as RGBA. Deno keeps as many channels as the file has, and 16 bits little-endian. */
export function readDenoBitmap(bitmap: DenoBitmap, { mimeType, bytes }: EncodedImage): Uint8Array {
  const stored = bitmap[DENO_BYTES]();
  const rgba = new Uint8Array(4 * bitmap.width * bitmap.height);
  bitmap.close();
  const size = mimeType === 'image/png' && bytes[PNG_DEPTH_OFFSET] === 16 ? 2 : 1;
  const channels = (4 * stored.length) / rgba.length / size;
  const step = channels < 3 ? 0 : size;
  for (let from = size - 1, to = 0; to < rgba.length; from += size * channels, to += 4) {
    for (let c = 0; c < 3; c++) rgba[to + c] = stored[from + c * step];
    rgba[to + 3] = channels % 2 ? 255 : stored[from + size * (channels - 1)];
  }
  return rgba;
}
