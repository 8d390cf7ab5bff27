import type { EncodedImage, Platform } from './platform.js';

/** For pages and workers. */
export const browserPlatform: Platform = {
  locate: (name: string): URL => new URL(name, globalThis.document?.baseURI ?? globalThis.location?.href),

  async decodeImage(image: EncodedImage, width: number, height: number): Promise<ImageBitmap> {
    const resized = width !== image.width || height !== image.height;
    return createImageBitmap(withoutExif(image), {
      colorSpaceConversion: 'none',
      premultiplyAlpha: 'none',
      ...(resized && { resizeWidth: width, resizeHeight: height, resizeQuality: 'high' }),
    });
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
