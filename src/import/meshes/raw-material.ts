import type { Bytes } from '../platform.js';

/** A material of an OBJ, a PLY or a COLLADA file, before its images are read. */
export interface RawMaterial {
  /** RGB in sRGB, as is `emissive`. */
  color?: number[];
  emissive?: number[];
  opacity?: number;
  metallic?: number;
  roughness?: number;
  unlit?: boolean;
  maps: Partial<Record<'baseColor' | 'opacity' | 'emissive' | 'normal', RawTexture>>;
}

export interface RawTexture {
  /** Where the image may lie, best first; or the image itself. */
  image: string[] | Bytes;
  /** Names what refers to the image, in messages. */
  owner: string;
  /** These two apply to UVs as the file has them, with V running up. */
  scale?: number[];
  offset?: number[];
  wrap?: GPUAddressMode[];
  /** True for an opacity map in which white is clear. */
  inverted?: boolean;
}

/** The roughness whose highlight is as wide as Blinn-Phong's of that exponent. */
export function roughnessOfShininess(exponent: number): number {
  return (2 / (Math.max(exponent, 0) + 2)) ** 0.25;
}
