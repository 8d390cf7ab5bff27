import { maxBindableBytes } from '../../gpu/device.js';
import { INSTANCE, PULL } from '../../gpu/layouts.js';
import type { DrawContext } from '../context.js';
import type { Culler } from '../cull/culler.js';
import type { SharedResources } from '../pipelines/bindings.js';
import { MAX_BUILT_INSTANCES } from '../pipelines/instance-builder.js';
import { DrawList } from '../sort/draw-list.js';
import { TracedList } from '../sort/traced-list.js';
import type { ListBuffers } from '../upload/list-buffers.js';

/** What one culler has found, sorted and uploaded. It holds until the next `prepare`. */
export class Drawing {
  readonly list: DrawList;
  readonly traced = new TracedList();
  culler!: Culler;
  buffers!: ListBuffers;
  /** The `Variant` bits that hold for the whole atlas. */
  variant = 0;

  constructor(readonly context: DrawContext) {
    const pageSize = Math.min(maxBindableBytes(context.gpu.device) / INSTANCE.bytes, MAX_BUILT_INSTANCES);
    this.list = new DrawList(Math.floor(pageSize / PULL.COPIES) * PULL.COPIES);
  }

  /** @param meshes How many the scenes hold, in view or not. */
  prepare(
    encoder: GPUCommandEncoder,
    culler: Culler,
    buffers: ListBuffers,
    shared: SharedResources,
    meshes: number,
  ): void {
    const { list, traced, context } = this;
    this.culler = culler;
    this.buffers = buffers;
    culler.finish();
    traced.build(culler);
    list.build(culler.items, culler.visible, context.library.meshes.batches.levels);
    buffers.upload(encoder, culler, list, traced, shared, meshes);
    context.counts.triangles += list.triangles + traced.triangles;
  }
}
