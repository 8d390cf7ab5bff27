import { BufferUsage } from '../../gpu/flags.js';
import { ATLAS, INSTANCE, VISIBLE_INSTANCE } from '../../gpu/layouts.js';
import { StreamBuffer } from '../../gpu/stream-buffer.js';
import type { DrawContext } from '../context.js';
import type { Culler } from '../cull/culler.js';
import type { SharedResources } from '../pipelines/bindings.js';
import type { DrawList } from '../sort/draw-list.js';

interface Upload {
  order: Int32Array;
  records: Int32Array;
}

/** As many of a draw list's instances as one buffer holds, and what they are made from. */
export class InstancePage {
  readonly instances: StreamBuffer;
  /** Group 0 of the mesh shaders. */
  group?: GPUBindGroup;
  private readonly visible: StreamBuffer;
  private readonly order: StreamBuffer;
  private builderGroup?: GPUBindGroup;
  private bound: unknown[] = [];
  private count = 0;

  constructor(private readonly context: DrawContext) {
    const { gpu } = context;
    this.instances = new StreamBuffer(gpu, 'instances', BufferUsage.VERTEX | BufferUsage.STORAGE);
    this.visible = new StreamBuffer(gpu, 'visible', BufferUsage.STORAGE);
    this.order = new StreamBuffer(gpu, 'order', BufferUsage.STORAGE);
  }

  /** @param room For how many instances all pages together keep room. */
  upload(list: DrawList, { visible, grid }: Culler, start: number, room: number): void {
    const { pageSize } = list;
    const ownRoom = Math.min(pageSize, room - start);
    this.count = Math.max(0, Math.min(pageSize, list.instanceCount - start));
    const whole = { order: list.order, records: visible.records };
    const { order, records } = room > pageSize ? shareOf(whole, start, this.count) : whole;

    order[ATLAS.offsets.columns] = grid.columns;
    order[ATLAS.offsets.rows] = grid.rows;
    order[ATLAS.offsets.instances] = this.count;
    this.order.writeAll(order, ATLAS.bytes + ownRoom * 4);
    this.visible.writeAll(records, ownRoom * VISIBLE_INSTANCE.bytes);
    this.instances.reserve(ownRoom * INSTANCE.bytes);
  }

  place(pass: GPUComputePassEncoder, projections: GPUBuffer, styles: GPUBuffer, shared: SharedResources): void {
    const { instanceBuilder, bindings } = this.context;
    const order = this.order.buffer as GPUBuffer;
    const visible = this.visible.buffer as GPUBuffer;
    const instances = this.instances.buffer as GPUBuffer;
    const { joints, tiles, lights, shadows, shadowMap } = shared;
    const resources = [order, visible, instances, projections, styles, joints, tiles, lights, shadows, shadowMap];
    if (!this.builderGroup || resources.some((resource, i) => resource !== this.bound[i])) {
      this.builderGroup = instanceBuilder.bind({ order, visible, projections, styles, instances });
      this.group = bindings.frame({ instances, projections, ...shared });
      this.bound = resources;
    }
    if (this.count > 0) instanceBuilder.encode(pass, this.builderGroup, this.count);
  }

  release(): void {
    for (const buffer of [this.instances, this.visible, this.order]) buffer.release();
  }
}

/** One page's share of a list that has several. All visible together might not fit a buffer. */
function shareOf(whole: Upload, start: number, count: number): Upload {
  const order = new Int32Array(ATLAS.words + count);
  const records = new Int32Array(count * VISIBLE_INSTANCE.words);
  for (let i = 0; i < count; i++) {
    const from = whole.order[ATLAS.words + start + i] * VISIBLE_INSTANCE.words;
    records.set(whole.records.subarray(from, from + VISIBLE_INSTANCE.words), i * VISIBLE_INSTANCE.words);
    order[ATLAS.words + i] = i;
  }
  return { order, records };
}
