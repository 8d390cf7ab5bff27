import { linearToSrgb, srgbToLinear } from '../../math/packing.js';
import { unit } from '../geometry.js';

/** The linear light of each sRGB byte. */
export const LINEAR_OF_BYTE = Float32Array.from({ length: 256 }, (_, byte) => srgbToLinear(byte / 255));

export function srgbByte(linear: number): number {
  return Math.round(255 * unit(linearToSrgb(linear)));
}
