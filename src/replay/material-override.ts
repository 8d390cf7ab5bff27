import { srgbToLinear } from '../api/color.js';

const OVERRIDE = /\?phong_amb_-?\d+_dif_(-?\d+)_spec_-?\d+$/;

/** The path without the material override that a creation's `filepath` may end in. */
export function barePath(filepath: string): string {
  return filepath.replace(OVERRIDE, '');
}

/** The diffuse colour of the material override in a `filepath`, made linear. */
export function overrideColor(filepath: string): number[] | undefined {
  const packed = OVERRIDE.exec(filepath)?.[1];
  if (packed === undefined) return undefined;
  const [red, green, blue, alpha] = [24, 16, 8, 0].map((shift) => ((Number(packed) >>> shift) & 0xff) / 255);
  return [...[red, green, blue].map(srgbToLinear), alpha];
}
