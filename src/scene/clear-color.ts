import { checkNumbers, invalidArgument } from '../api/checks.js';
import { linearToSrgb, srgbToLinear } from '../api/color.js';
import type { Vec4 } from '../api/types.js';

/** The four bytes that a colour comes out as, red lowest. */
export function packColor(name: string, color: Vec4): number {
  const channels = Array.from(checkNumbers(name, color, 4));
  if (channels.some((value) => value < 0 || value > 1)) throw invalidArgument(name, color, '4 numbers from 0 to 1');
  return channels.reduce((bytes, value, i) => bytes | (Math.round(value * 255) << (i * 8)), 0);
}

export function isOpaque(color: number): boolean {
  return color >>> 24 === 255;
}

/** Blending and resolving samples are right only on premultiplied light, so that is what a target is cleared to. */
export function premultiply(color: number, srgb: boolean): number {
  if (isOpaque(color)) return color;
  const alpha = (color >>> 24) / 255;
  let bytes = color & 0xff000000;
  for (let shift = 0; shift < 24; shift += 8) {
    const value = ((color >>> shift) & 0xff) / 255;
    bytes |= Math.round(255 * (srgb ? linearToSrgb(srgbToLinear(value) * alpha) : value * alpha)) << shift;
  }
  return bytes;
}
