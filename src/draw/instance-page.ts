import { BufferUsage } from '../gpu/flags.js';
import { ATLAS, INSTANCE, PLACEMENT } from '../gpu/layouts.js';
import type { SharedResources } from './bindings.js';
import type { DrawContext } from './context.js';
import type { Culler } from './cull/culler.js';
import type { DrawList } from './draw-list.js';
import { StreamBuffer } from './stream-buffer.js';

interface Upload {
  order: Int32Array;
  records: Int32Array;
}

/** As many of a draw list's instances as one buffer holds, and what they are made from. */
export class InstancePage {
  readonly instances: StreamBuffer;
  /** Group 0 of the mesh shaders. */
  group?: GPUBindGroup;
  private readonly placements: StreamBuffer;
  private readonly order: StreamBuffer;
  private placerGroup?: GPUBindGroup;
  private bound: unknown[] = [];
  private count = 0;

  constructor(private readonly context: DrawContext) {
    const { gpu } = context;
    this.instances = new StreamBuffer(gpu, 'instances', BufferUsage.VERTEX | BufferUsage.STORAGE);
    this.placements = new StreamBuffer(gpu, 'placements', BufferUsage.STORAGE);
    this.order = new StreamBuffer(gpu, 'order', BufferUsage.STORAGE);
  }

  /** @param room For how many instances all pages together keep room. */
  upload(list: DrawList, { placements, grid }: Culler, start: number, room: number): void {
    const { pageSize } = list;
    const ownRoom = Math.min(pageSize, room - start);
    this.count = Math.max(0, Math.min(pageSize, list.instanceCount - start));
    const whole = { order: list.order, records: placements.records };
    const { order, records } = room > pageSize ? shareOf(whole, start, this.count) : whole;

    order[ATLAS.offsets.columns] = grid.columns;
    order[ATLAS.offsets.rows] = grid.rows;
    order[ATLAS.offsets.instances] = this.count;
    this.order.writeAll(order, ATLAS.bytes + ownRoom * 4);
    this.placements.writeAll(records, ownRoom * PLACEMENT.bytes);
    this.instances.reserve(ownRoom * INSTANCE.bytes);
  }

  place(pass: GPUComputePassEncoder, lenses: GPUBuffer, styles: GPUBuffer, shared: SharedResources): void {
    const { placer, bindings } = this.context;
    const order = this.order.buffer as GPUBuffer;
    const placements = this.placements.buffer as GPUBuffer;
    const instances = this.instances.buffer as GPUBuffer;
    const { joints, tiles, lights, shadows, shadowMap } = shared;
    const resources = [order, placements, instances, lenses, styles, joints, tiles, lights, shadows, shadowMap];
    if (!this.placerGroup || resources.some((resource, i) => resource !== this.bound[i])) {
      this.placerGroup = placer.bind({ order, placements, lenses, styles, instances });
      this.group = bindings.frame({ instances, lenses, ...shared });
      this.bound = resources;
    }
    if (this.count > 0) placer.encode(pass, this.placerGroup, this.count);
  }

  release(): void {
    for (const buffer of [this.instances, this.placements, this.order]) buffer.release();
  }
}

/** One page's share of a list that has several. All placements together might not fit a buffer. */
function shareOf(whole: Upload, start: number, count: number): Upload {
  const order = new Int32Array(ATLAS.words + count);
  const records = new Int32Array(count * PLACEMENT.words);
  for (let i = 0; i < count; i++) {
    const from = whole.order[ATLAS.words + start + i] * PLACEMENT.words;
    records.set(whole.records.subarray(from, from + PLACEMENT.words), i * PLACEMENT.words);
    order[ATLAS.words + i] = i;
  }
  return { order, records };
}
