import type { Bytes, EncodedImage, Platform } from './platform.js';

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
  const kept: Bytes[] = [];
  let offset = 0;
  for (const [start, end] of exif) {
    kept.push(bytes.subarray(offset, start));
    offset = end;
  }
  return new Blob([...kept, bytes.subarray(offset)], { type: mimeType });
}
