import { loadDecoder } from '../decoders/load-decoder.js';
import type { Job } from '../job.js';
import type { ModelImage } from '../model.js';
import { ascii } from '../text.js';
import { readImageHeader } from './image-header.js';
import { checkLayers, type ImageRequest, warnScaled } from './request.js';

/** The most pixels that a byte can encode: deflate packs 1,032 bytes of one-bit pixels in a byte, and JPEG spends a bit on each block of 64. */
const pixelsPerByte: Record<string, number> = { 'image/png': 8 * 1032, 'image/jpeg': 8 * 64 };

/** Decodes the layers asked for, in that order, telling the format by its content. */
export async function decodeImage(request: ImageRequest, job: Job): Promise<ModelImage[]> {
  const magic = ascii(request.bytes, 0, 8);
  try {
    job.signal.throwIfAborted();
    if (magic.startsWith('KTX 20', 1)) return await (await loadDecoder(import('./ktx2.js'))).decodeKtx2(request, job);
    if (magic.startsWith('sB')) return await (await loadDecoder(import('./basis.js'))).decodeBasis(request, job);
    if (magic.startsWith('BM') || isTga(request.bytes)) return [await decodeLegacy(request, job)];
    return [await decodePicture(request, job)];
  } catch (error) {
    throw explainImage(error, request, job);
  }
}

export function explainImage(error: unknown, { place }: ImageRequest, job: Job): Error {
  return job.explain(error, 'invalid-image', `${place} is corrupt or truncated, and needs exporting again`);
}

/** A TGA has no signature, but its kind, its palette and its depth agree in few other files. */
function isTga(bytes: Uint8Array): boolean {
  const [, hasPalette, kind] = bytes;
  const fits = hasPalette === 1 ? [1, 9].includes(kind) : hasPalette === 0 && [2, 3, 10, 11].includes(kind);
  return fits && bytes.length > 18 && [8, 15, 16, 24, 32].includes(bytes[16]);
}

async function decodeLegacy(request: ImageRequest, job: Job): Promise<ModelImage> {
  const [{ decodeBmp, decodeTga }, { assemble }] = await loadDecoder(
    Promise.all([import('./legacy-formats.js'), import('./levels.js')]),
  );
  checkLayers(request, 1, job);
  const decode = isTga(request.bytes) ? decodeTga : decodeBmp;
  const { data, ...size } = decode(request.bytes, ({ width, height }) =>
    job.spendPixels(width, height, 1, request.place),
  );
  return assemble({ ...size, levelCount: 1 }, 'rgba8unorm', () => data, request, job);
}

async function decodePicture(request: ImageRequest, job: Job): Promise<ModelImage> {
  const { platform, maxTextureSize } = job.context;
  const image = readImageHeader(request.bytes);
  if (!image) {
    const formats = 'PNG, JPEG, WebP, AVIF, BMP, TGA, KTX2 or Basis';
    throw job.error('invalid-image', `${request.place} is not a ${formats} image. Convert it to one of these.`);
  }
  checkLayers(request, 1, job);
  job.spendPixels(image.width, image.height, 1, request.place);
  if (image.width * image.height > request.bytes.length * (pixelsPerByte[image.mimeType] ?? Number.POSITIVE_INFINITY)) {
    throw new Error(`${request.bytes.length} bytes cannot hold ${image.width}x${image.height} pixels`);
  }
  const scale = Math.min(maxTextureSize / Math.max(image.width, image.height), 1);
  const [width, height] = [image.width, image.height].map((side) => Math.max(Math.round(side * scale), 1));
  const pixels = await platform.decodeImage(image, width, height);
  if (!Array.isArray(pixels)) job.closeOnFailure(pixels);
  if (scale < 1) warnScaled(request.place, image, { width, height }, maxTextureSize, job);
  return { width, height, format: 'rgba8unorm', pixels, bottomUp: false };
}
