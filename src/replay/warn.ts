import type { Renderer, Warning } from '../api/types.js';

export function warn(renderer: Renderer & { warn?(warning: Warning): void }, warning: Warning): void {
  if (renderer.warn) renderer.warn(warning);
  else console.warn(warning.message);
}
