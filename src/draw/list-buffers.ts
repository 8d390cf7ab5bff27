import { hasMultiDraw } from '../gpu/device.js';
import { BufferUsage } from '../gpu/flags.js';
import { INSTANCE } from '../gpu/layouts.js';
import { withRoom } from '../math/arrays.js';
import type { FrameResources } from './bindings.js';
import type { DrawContext } from './context.js';
import type { DrawItems } from './draw-items.js';
import { COMMAND, type DrawList } from './draw-list.js';
import { SieveBuffers } from './sieve/buffers.js';
import type { Stream } from './stream.js';
import { StreamBuffer } from './stream-buffer.js';

// Records go out through a window that stays in the cache, not through a sorted copy of them all.
const WINDOW_RECORDS = 2048;
let sharedWindow = new Float64Array(0);

interface InstancePage {
  readonly instances: StreamBuffer;
  group?: GPUBindGroup;
  bound?: FrameResources;
}

/** A draw list on the GPU: its instances in order, spilling over buffers at the device's limit, and its commands. */
export class ListBuffers {
  readonly pages: InstancePage[] = [];
  /** Only where the device can draw from it in one call. */
  readonly commands?: StreamBuffer;
  readonly sieve: SieveBuffers;

  constructor(private readonly context: DrawContext) {
    const { gpu } = context;
    this.sieve = new SieveBuffers(context);
    if (hasMultiDraw(gpu.device)) this.commands = new StreamBuffer(gpu, 'draw commands', BufferUsage.INDIRECT);
  }

  upload(list: DrawList, found: DrawItems, shared: Omit<FrameResources, 'instances'>, room: number): void {
    const { gpu, bindings } = this.context;
    const { count } = found.instances;
    for (let index = 0, start = 0; start < room; index++, start += list.pageSize) {
      this.pages[index] ??= { instances: new StreamBuffer(gpu, 'instances', BufferUsage.VERTEX | BufferUsage.STORAGE) };
      const page = this.pages[index];
      const instances = page.instances.reserve(Math.min(list.pageSize, room - start) * INSTANCE.bytes);
      this.writeInOrder(instances, found.instances, list.sorter.order, start, Math.min(count, start + list.pageSize));

      const resources = { instances, ...shared };
      if (!page.bound || !sameResources(page.bound, resources)) {
        page.group = bindings.frame(resources);
        page.bound = resources;
      }
    }
    this.commands?.write(list.commands, room * COMMAND.WORDS * 4);
  }

  release(): void {
    for (const { instances } of this.pages) instances.release();
    this.commands?.release();
    this.sieve.release();
  }

  private writeInOrder(buffer: GPUBuffer, instances: Stream, order: Uint32Array, start: number, end: number): void {
    const { queue } = this.context.gpu.device;
    // Doubles move two words at a time. No odd word of a record has the bits that would make one a NaN.
    const records = new Float64Array(instances.words.buffer, 0, instances.byteLength / 8);
    const doubles = INSTANCE.words / 2;
    sharedWindow = withRoom(sharedWindow, Math.min(WINDOW_RECORDS, end - start) * doubles);
    const window = sharedWindow;
    for (let first = start; first < end; first += WINDOW_RECORDS) {
      const count = Math.min(WINDOW_RECORDS, end - first);
      for (let i = 0, to = 0; i < count; i++) {
        for (let from = order[first + i] * doubles, last = to + doubles; to < last; to += 2, from += 2) {
          window[to] = records[from];
          window[to + 1] = records[from + 1];
        }
      }
      queue.writeBuffer(buffer, (first - start) * INSTANCE.bytes, window.buffer, 0, count * INSTANCE.bytes);
    }
  }
}

function sameResources(a: FrameResources, b: FrameResources): boolean {
  return (Object.keys(a) as (keyof FrameResources)[]).every((name) => a[name] === b[name]);
}
