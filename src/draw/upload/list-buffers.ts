import { hasMultiDraw } from '../../gpu/device.js';
import { BufferUsage } from '../../gpu/flags.js';
import { PROJECTION, TRACED_INSTANCE } from '../../gpu/layouts.js';
import { StreamBuffer } from '../../gpu/stream-buffer.js';
import type { DrawContext } from '../context.js';
import type { Culler } from '../cull/culler.js';
import type { SharedResources } from '../pipelines/bindings.js';
import { COMMAND, type DrawList } from '../sort/draw-list.js';
import type { TracedList } from '../sort/traced-list.js';
import { FrameGroup } from './frame-group.js';
import { InstancePage } from './instance-page.js';

/** One culler's lists on the GPU. Rasterised instances spill over several buffers at the device's limit. */
export class ListBuffers {
  readonly pages: InstancePage[] = [];
  /** Only where the device can draw from the buffer in one call. */
  readonly commands?: StreamBuffer;
  readonly tracedFrame: FrameGroup;
  private readonly traced: StreamBuffer;
  readonly projections: StreamBuffer;

  constructor(private readonly context: DrawContext) {
    const { gpu } = context;
    this.tracedFrame = new FrameGroup(context.bindings);
    this.traced = new StreamBuffer(gpu, 'traced instances', BufferUsage.STORAGE);
    this.projections = new StreamBuffer(gpu, 'projections', BufferUsage.STORAGE);
    if (hasMultiDraw(gpu.device)) this.commands = new StreamBuffer(gpu, 'draw commands', BufferUsage.INDIRECT);
  }

  /**
   * @param encoder Gains the work of building the instances.
   * @param meshes How many the scenes hold, in view or not.
   */
  upload(
    encoder: GPUCommandEncoder,
    culler: Culler,
    list: DrawList,
    tracedList: TracedList,
    shared: SharedResources,
    meshes: number,
  ): void {
    const { grid, maxTraced } = culler.settings;
    const projections = this.projections.write(culler.projections, grid.columns * grid.rows * PROJECTION.bytes);
    const room = Math.max(list.instanceCount, meshes);
    const pass = encoder.beginComputePass({ label: 'manyview instances' });
    for (let index = 0, start = 0; start < room; index++, start += list.pageSize) {
      this.pages[index] ??= new InstancePage(this.context);
      this.pages[index].upload(list, culler, start, room);
      this.pages[index].build(pass, projections, shared);
    }
    pass.end();
    this.commands?.write(list.commands, Math.max(room, list.commands.count) * COMMAND.WORDS * 4);

    if (tracedList.instances.count === 0) return;
    const instances = this.traced.write(tracedList.instances, Math.min(meshes, maxTraced) * TRACED_INSTANCE.bytes);
    this.tracedFrame.update({ instances, projections, ...shared });
  }

  release(): void {
    for (const part of [...this.pages, this.projections, this.traced, this.commands]) part?.release();
  }
}
