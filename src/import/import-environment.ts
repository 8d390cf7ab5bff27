import type { Pixels, Source } from '../api/types.js';
import { exactImages, type ImportContext } from './context.js';
import { decodeImage, explainImage } from './images/decode-image.js';
import type { FloatImage } from './images/radiance.js';
import { LINEAR_OF_BYTE } from './images/srgb.js';
import { resample, texelsOf } from './images/texels.js';
import { withImageFile } from './import-image.js';
import { checkPixels, isPixels } from './pixels.js';
import { ascii } from './text.js';

/**
 * Reads an environment map at its full size: a Radiance `.hdr`, any image that a texture may be, or pixels, which are
 * copied before this returns. Bytes are decoded from sRGB unless the colour space is `passthrough`.
 */
export async function importEnvironment(source: Source | Pixels, context: ImportContext): Promise<FloatImage> {
  const srgb = context.colorSpace === 'srgb';
  if (isPixels(source)) {
    const { width, height, data } = checkPixels(source);
    return { width, height, data: data.BYTES_PER_ELEMENT === 4 ? new Float32Array(data) : toFloats(data, srgb) };
  }
  return withImageFile(source, exactImages(context), async (request, job) => {
    if (ascii(request.bytes, 0, 2) === '#?') {
      const { decodeRadiance } = await import('./images/radiance.js');
      try {
        return decodeRadiance(request.bytes, request.place, job);
      } catch (error) {
        throw explainImage(error, request, job);
      }
    }
    const [image] = await decodeImage(request, job);
    const { width, height, data } = resample(await texelsOf(image, job), { ...image, bottomUp: false });
    job.closeAllBut(new Set());
    return { width, height, data: toFloats(data, srgb && !image.linear) };
  });
}

function toFloats(bytes: ArrayLike<number>, srgb: boolean): Float32Array {
  const floats = new Float32Array(bytes.length);
  for (let i = 0; i < floats.length; i++) floats[i] = srgb && i % 4 < 3 ? LINEAR_OF_BYTE[bytes[i]] : bytes[i] / 255;
  return floats;
}
