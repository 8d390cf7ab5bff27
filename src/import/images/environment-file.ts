import type { Source } from '../../api/types.js';
import { exactImages, type ImportContext } from '../context.js';
import { withImageFile } from '../import-image.js';
import { ascii } from '../text.js';
import { decodeImage, explainImage } from './decode-image.js';
import type { FloatImage } from './radiance.js';
import { toFloats } from './srgb.js';
import { resample, texelsOf } from './texels.js';

/** Reads a Radiance `.hdr`, or any image that a texture may be, at its full size. */
export function readEnvironmentFile(source: Source, context: ImportContext): Promise<FloatImage> {
  return withImageFile(source, exactImages(context), async (request, job) => {
    if (ascii(request.bytes, 0, 2) === '#?') {
      const { decodeRadiance } = await import('./radiance.js');
      try {
        return decodeRadiance(request.bytes, request.place, job);
      } catch (error) {
        throw explainImage(error, request, job);
      }
    }
    const [image] = await decodeImage(request, job);
    const { width, height, data } = resample(await texelsOf(image, job), { ...image, bottomUp: false });
    job.closeAllBut(new Set());
    return { width, height, data: toFloats(data, context.colorSpace === 'srgb' && !image.linear) };
  });
}
