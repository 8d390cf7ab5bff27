import type { ColorSpace, Warning } from '../api/types.js';
import type { Platform } from './platform.js';

/** What import needs to know of the renderer that it works for. */
export interface ImportContext {
  platform: Platform;
  /** Which images and attributes are worth decoding. */
  textures: 'none' | 'base-color' | 'all';
  /** Tangents are of use only to `pbr` shading. */
  tangents: boolean;
  /** Whether the file's colours are label codes, which must stay as they are. */
  labels?: boolean;
  /** Whether colours that a format stores as sRGB, as PLY does, are made linear. */
  colorSpace: ColorSpace;
  /** The device's features, which say what compressed formats it takes. */
  features: ReadonlySet<string>;
  maxTextureSize: number;
  warn(warning: Warning): void;
}

/** A context in which every image decodes to RGBA at its full size, for the host to work on. */
export function exactImages(context: ImportContext): ImportContext {
  return { ...context, features: new Set(), maxTextureSize: Number.POSITIVE_INFINITY };
}
