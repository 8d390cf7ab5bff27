import { DENO_BYTES, type DenoBitmap, readDenoBitmap } from './images/deno-bitmap.js';
import type { EncodedImage, Platform } from './platform.js';

/** How pages, workers and Deno find files and decode images. */
export const browserPlatform: Platform = {
  locate: (name: string): URL => new URL(name, globalThis.document?.baseURI ?? globalThis.location?.href),

  async decodeImage(image: EncodedImage, width: number, height: number): Promise<Uint8Array[] | ImageBitmap> {
    const resized = width !== image.width || height !== image.height;
    const bitmap = await createImageBitmap(withoutExif(image), {
      colorSpaceConversion: 'none',
      // Deno takes 'none' for an order to divide by alpha, and leaves the file's bytes alone by default.
      premultiplyAlpha: 'Deno' in globalThis ? 'default' : 'none',
      ...(resized && { resizeWidth: width, resizeHeight: height, resizeQuality: 'high' }),
    });
    return DENO_BYTES in bitmap ? [readDenoBitmap(bitmap as DenoBitmap, image)] : bitmap;
  },
};

/** No option makes `createImageBitmap` ignore an EXIF orientation, so it must not see one. */
function withoutExif({ bytes, mimeType, exif }: EncodedImage): Blob {
  // Firefox cannot decode a Blob whose first part is only a JPEG's signature, so the parts are joined here.
  const kept = exif.length > 0 ? new Uint8Array(bytes.length) : bytes;
  let [from, length] = [0, 0];
  for (const [start, end] of [...exif, [bytes.length, 0]]) {
    if (kept !== bytes) kept.set(bytes.subarray(from, start), length);
    length += Math.max(start - from, 0);
    from = end;
  }
  return new Blob([kept.subarray(0, length)], { type: mimeType });
}
