import { hasMultiDraw } from '../../gpu/device.js';
import { BufferUsage } from '../../gpu/flags.js';
import { PROJECTION, STYLE } from '../../gpu/layouts.js';
import { StreamBuffer } from '../../gpu/stream-buffer.js';
import type { DrawContext } from '../context.js';
import type { Culler } from '../cull/culler.js';
import type { SharedResources } from '../pipelines/bindings.js';
import { COMMAND, type DrawList } from '../sort/draw-list.js';
import { InstancePage } from './instance-page.js';

/** How many records to keep room for. */
export type Room = Record<'instances' | 'styles', number>;

/** A draw list on the GPU: its instances in order, spilling over buffers at the device's limit, and its commands. */
export class ListBuffers {
  readonly pages: InstancePage[] = [];
  /** Only where the device can draw from it in one call. */
  readonly commands?: StreamBuffer;
  private readonly projections: StreamBuffer;
  private readonly styles: StreamBuffer;

  constructor(private readonly context: DrawContext) {
    const { gpu } = context;
    this.projections = new StreamBuffer(gpu, 'projections', BufferUsage.STORAGE);
    this.styles = new StreamBuffer(gpu, 'styles', BufferUsage.STORAGE);
    if (hasMultiDraw(gpu.device)) this.commands = new StreamBuffer(gpu, 'draw commands', BufferUsage.INDIRECT);
  }

  /** @param pass Gains the work of making the instances. */
  upload(pass: GPUComputePassEncoder, list: DrawList, culler: Culler, shared: SharedResources, room: Room): void {
    const projections = this.projections.write(
      culler.projections,
      culler.grid.columns * culler.grid.rows * PROJECTION.bytes,
    );
    const styles = this.styles.write(culler.styles, room.styles * STYLE.bytes);
    for (let index = 0, start = 0; start < room.instances; index++, start += list.pageSize) {
      this.pages[index] ??= new InstancePage(this.context);
      this.pages[index].upload(list, culler, start, room.instances);
      this.pages[index].place(pass, projections, styles, shared);
    }
    this.commands?.write(list.commands, room.instances * COMMAND.WORDS * 4);
  }

  release(): void {
    for (const part of [...this.pages, this.projections, this.styles, this.commands]) part?.release();
  }
}
