import { BufferUsage } from '../../gpu/flags.js';
import { INSTANCE, VISIBLE_INSTANCE } from '../../gpu/layouts.js';
import { StreamBuffer } from '../../gpu/stream-buffer.js';
import type { DrawContext } from '../context.js';
import type { Culler } from '../cull/culler.js';
import type { SharedResources } from '../pipelines/bindings.js';
import type { DrawList } from '../sort/draw-list.js';
import { FrameGroup } from './frame-group.js';

interface Upload {
  order: Int32Array;
  records: Int32Array;
}

/** As many of a draw list's instances as one buffer holds, and what they are made from. */
export class InstancePage {
  readonly instances: StreamBuffer;
  readonly frame: FrameGroup;
  private readonly visible: StreamBuffer;
  private readonly order: StreamBuffer;
  private builderGroup?: GPUBindGroup;
  private count = 0;

  constructor(private readonly context: DrawContext) {
    const { gpu } = context;
    this.frame = new FrameGroup(context.bindings);
    this.instances = new StreamBuffer(gpu, 'instances', BufferUsage.VERTEX | BufferUsage.STORAGE);
    this.visible = new StreamBuffer(gpu, 'visible instances', BufferUsage.STORAGE);
    this.order = new StreamBuffer(gpu, 'order', BufferUsage.STORAGE);
  }

  /** @param room For how many instances all pages together keep room. */
  upload(list: DrawList, { visible }: Culler, start: number, room: number): void {
    const { pageSize } = list;
    const ownRoom = Math.min(pageSize, room - start);
    this.count = Math.max(0, Math.min(pageSize, list.instanceCount - start));
    const whole = { order: list.order, records: visible.records };
    const { order, records } = room > pageSize ? shareOf(whole, start, this.count) : whole;

    this.order.writeAll(order, (1 + ownRoom) * 4);
    this.visible.writeAll(records, ownRoom * VISIBLE_INSTANCE.bytes);
    this.instances.reserve(ownRoom * INSTANCE.bytes);
  }

  build(pass: GPUComputePassEncoder, projections: GPUBuffer, shared: SharedResources): void {
    const { instanceBuilder } = this.context;
    const order = this.order.buffer as GPUBuffer;
    const visible = this.visible.buffer as GPUBuffer;
    const instances = this.instances.buffer as GPUBuffer;
    if (this.frame.update({ instances, projections, ...shared }, [order, visible]) || !this.builderGroup) {
      this.builderGroup = instanceBuilder.bind({ order, visible, projections, instances });
    }
    if (this.count > 0) instanceBuilder.encode(pass, this.builderGroup, this.count);
  }

  release(): void {
    for (const buffer of [this.instances, this.visible, this.order]) buffer.release();
  }
}

/** One page's share of a list that has several. All visible instances together might not fit a buffer. */
function shareOf(whole: Upload, start: number, count: number): Upload {
  const order = new Int32Array(1 + count);
  const records = new Int32Array(count * VISIBLE_INSTANCE.words);
  order[0] = count;
  for (let i = 0; i < count; i++) {
    const from = whole.order[1 + start + i] * VISIBLE_INSTANCE.words;
    records.set(whole.records.subarray(from, from + VISIBLE_INSTANCE.words), i * VISIBLE_INSTANCE.words);
    order[1 + i] = i;
  }
  return { order, records };
}
