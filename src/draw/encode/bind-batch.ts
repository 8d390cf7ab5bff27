import type { Batch } from '../../assets/mesh.js';
import type { DrawContext } from '../context.js';
import { ISOTROPIC } from '../cull/records.js';
import { Variant } from '../pipelines/variants.js';

/** Binds a batch with the textures and samplers of a texturing key, and returns the `Variant` bits that those need. */
export function bindBatch(
  { library, bindings }: DrawContext,
  pass: GPURenderPassEncoder,
  batch: Batch,
  texturing: number,
): number {
  const override = texturing >> 1;
  const array = override ? library.namedArrays[override - 1] : undefined;
  pass.setBindGroup(1, bindings.batch(batch, array, (texturing & ISOTROPIC) > 0));
  return override ? Variant.TEXTURE_OVERRIDE : 0;
}
