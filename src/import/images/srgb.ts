import { linearToSrgb, srgbToLinear } from '../../api/color.js';
import { unit } from '../geometry.js';

/** The linear light of each sRGB byte. */
export const LINEAR_OF_BYTE = Float32Array.from({ length: 256 }, (_, byte) => srgbToLinear(byte / 255));

export function srgbByte(linear: number): number {
  return Math.round(255 * unit(linearToSrgb(linear)));
}

/** RGBA bytes as floats from 0 to 1. With `srgb`, their colours are decoded to linear light. */
export function toFloats(bytes: ArrayLike<number>, srgb: boolean): Float32Array {
  const floats = new Float32Array(bytes.length);
  for (let i = 0; i < floats.length; i++) floats[i] = srgb && i % 4 < 3 ? LINEAR_OF_BYTE[bytes[i]] : bytes[i] / 255;
  return floats;
}
