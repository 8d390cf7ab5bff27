import type { ColorSpace, Vec4 } from './types.js';

/** What to give a renderer for an RGBA colour as a screen shows it, which is how URDF and MJCF files mean theirs. */
export function rendererColor(rgba: Vec4, colorSpace: ColorSpace): number[] {
  return Array.from(rgba, (value, channel) => (channel < 3 && colorSpace === 'srgb' ? srgbToLinear(value) : value));
}

export function srgbToLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

export function linearToSrgb(value: number): number {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055;
}
