import type { PassFormat } from '../pipelines/pass-format.js';
import { Variant } from '../pipelines/variants.js';
import type { TracedSpan } from '../sort/traced-list.js';
import { bindBatch } from './bind-batch.js';
import type { Drawing } from './drawing.js';
import { confine } from './encode-rasterized.js';

const QUAD_VERTICES = 6;

/** One call a batch, whatever the meshes and scenes: each quad is already cut to its tile. */
export function encodeTraced(
  pass: GPURenderPassEncoder,
  format: PassFormat,
  drawing: Drawing,
  spans: readonly TracedSpan[],
): void {
  const { context } = drawing;
  confine(pass, drawing.culler.settings.grid, 0);
  pass.setBindGroup(0, drawing.buffers.tracedFrame.group);
  for (const { batch, texturing, first, end } of spans) {
    const variant = drawing.variant | Variant.TRACED | bindBatch(context, pass, batch, texturing);
    pass.setPipeline(context.pipelines.mesh(batch, format, variant));
    pass.draw((end - first) * QUAD_VERTICES, 1, first * QUAD_VERTICES);
    context.counts.drawCalls++;
  }
}
