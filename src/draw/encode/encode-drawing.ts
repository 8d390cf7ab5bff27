import type { PassFormat } from '../pipelines/pass-format.js';
import type { Drawing } from './drawing.js';
import { encodeBlended, encodeOpaque } from './encode-rasterized.js';
import { encodeTraced } from './encode-traced.js';
import type { OccluderDepth } from './occluder-depth.js';
import { anticipate, NULL_ENCODER } from './rehearsal.js';
import type { PassTarget } from './render-targets.js';

interface PassOptions {
  /** Where undefined, the pass keeps what the atlas holds. */
  clearColor: number[] | undefined;
  /** Draws what lies behind all meshes. */
  encodeBackground?(pass: GPURenderPassEncoder): void;
  /** Leaves out blended surfaces. */
  opaqueOnly?: boolean;
}

/**
 * Draws the rasterised meshes, then each round of traced ones, then the blended ones. Before each round, the pass
 * breaks off for the depth so far to be summed up, so that rays skip what is hidden.
 */
export function encodeView(
  encoder: GPUCommandEncoder,
  target: PassTarget,
  drawing: Drawing,
  occluders: OccluderDepth,
  options: PassOptions,
): void {
  const { format } = target;
  const { rounds } = drawing.traced;
  if (encoder === NULL_ENCODER && anticipate(drawing, format)) occluders.encode(encoder, target.depthBuffer);
  let pass = target.begin(encoder, { clearColor: options.clearColor, isFirst: true, isLast: rounds.length === 0 });
  options.encodeBackground?.(pass);
  encodeOpaque(pass, format, drawing);
  for (const [index, spans] of rounds.entries()) {
    pass.end();
    occluders.encode(encoder, target.depthBuffer);
    pass = target.begin(encoder, { clearColor: undefined, isFirst: false, isLast: index === rounds.length - 1 });
    encodeTraced(pass, format, drawing, spans);
  }
  if (!options.opaqueOnly) encodeBlended(pass, format, drawing);
  pass.end();
}

/** A shadow map is drawn in one pass, since few casters hide others. */
export function encodeCasters(pass: GPURenderPassEncoder, format: PassFormat, drawing: Drawing): void {
  if (pass === NULL_ENCODER) anticipate(drawing, format);
  encodeOpaque(pass, format, drawing);
  for (const spans of drawing.traced.rounds) encodeTraced(pass, format, drawing, spans);
}
