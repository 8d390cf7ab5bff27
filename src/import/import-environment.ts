import type { Pixels, Source } from '../api/types.js';
import type { ImportContext } from './context.js';
import type { FloatImage } from './images/radiance.js';
import { toFloats } from './images/srgb.js';
import { checkPixels, isPixels } from './pixels.js';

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
  return (await import('./images/environment-file.js')).readEnvironmentFile(source, context);
}
