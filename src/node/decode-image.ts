import { ManyviewError, messageOf } from '../api/errors.js';
import type { EncodedImage } from '../import/platform.js';

/** Decodes on libuv's threads, so that a model's images decode side by side. */
export async function decodeImage(image: EncodedImage, width: number, height: number): Promise<Uint8Array[]> {
  const { default: sharp } = await import('sharp').catch((cause: unknown) => {
    const remedy = 'Run "npm install --include=optional sharp", or pass textures: false';
    throw new ManyviewError('unsupported-format', `Images need sharp. ${remedy}. (${messageOf(cause)})`, { cause });
  });
  // By default sharp also fails on harmless warnings, which many cameras' JPEGs cause.
  const options = { ignoreIcc: true, failOn: 'error', limitInputPixels: image.width * image.height } as const;
  const pixels = await sharp(image.bytes, options)
    .resize(width, height, { fit: 'fill' })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw({ depth: 'uchar' })
    .toBuffer();
  return [new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.length)];
}
