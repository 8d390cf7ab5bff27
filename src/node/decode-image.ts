import type { Sharp } from 'sharp';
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
  const decode = (): Sharp => sharp(image.bytes, options).toColourspace('srgb').ensureAlpha();
  const bytesOf = async (picture: Sharp): Promise<Uint8Array> => {
    const pixels = await picture.raw({ depth: 'uchar' }).toBuffer();
    return new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.length);
  };
  const isWhole = width === image.width && height === image.height;
  if (isWhole || !(await decode().metadata()).hasAlpha)
    return [await bytesOf(decode().resize(width, height, { fit: 'fill' }))];

  // sharp multiplies alpha in to resize, which loses the colour of clear texels. An opaque material shows that colour.
  const whole = { width: image.width, height: image.height };
  const rgba = await bytesOf(decode());
  const resized = async (channels: 1 | 3, select: (picture: Sharp) => Sharp): Promise<Uint8Array> => {
    const selected = await bytesOf(select(sharp(rgba, { ...options, raw: { ...whole, channels: 4 } })));
    const picture = sharp(selected, { ...options, raw: { ...whole, channels } }).resize(width, height, { fit: 'fill' });
    return bytesOf(channels === 3 ? picture.ensureAlpha() : picture.extractChannel(0));
  };
  const pixels = await resized(3, (picture) => picture.removeAlpha());
  const alphas = await resized(1, (picture) => picture.extractChannel(3));
  for (let i = 0; i < alphas.length; i++) pixels[4 * i + 3] = alphas[i];
  return [pixels];
}
