import type { Plugin } from 'vite';
import { decoders } from './decoders.js';
import { kernels } from './kernels.js';
import { shaders } from './shaders.js';

/** What any Vite server or build needs to load `src`. */
export function sourcePlugins(): Plugin[] {
  return [decoders(), kernels(), shaders()];
}
