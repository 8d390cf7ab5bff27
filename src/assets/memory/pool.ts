import { maxBindableBytes } from '../../gpu/device.js';
import { BufferUsage } from '../../gpu/flags.js';
import type { Gpu, Resource } from '../../gpu/gpu.js';
import { GROWTH } from '../../math/arrays.js';
import { RangeAllocator } from './range-allocator.js';

const LEAP = 8;

/** How a pool makes its pages. Capacities count elements: vertices, indices, materials or layers. */
interface PageKind<R extends Resource> {
  name: string;
  minCapacity: number;
  maxCapacity: number;
  /** Below this capacity, a page grows by `LEAP`. */
  smallCapacity?: number;
  create(capacity: number): R;
  copy(encoder: GPUCommandEncoder, from: R, to: R, count: number): void;
}

export interface Page<R extends Resource> {
  /** Unique among live pages, and the same however loads interleave. */
  readonly name: string;
  /** Replaced when the page grows. */
  resource: R;
  readonly ranges: RangeAllocator;
}

export interface Allocation<R extends Resource> {
  readonly page: Page<R>;
  readonly offset: number;
  free(): void;
}

/** Space in one buffer or texture array that grows, and that spills into further ones at the device's limit. */
export class Pool<R extends Resource> {
  private readonly pages: (Page<R> | undefined)[] = [];
  private layoutVersion = 0;

  constructor(
    private readonly gpu: Gpu,
    private readonly kind: PageKind<R>,
  ) {}

  /**
   * Rejects, with nothing changed, where the device is out of memory.
   * @param expected How much the caller is about to allocate in all, so that one growth serves it.
   */
  async allocate(count: number, expected = count): Promise<Allocation<R>> {
    for (;;) {
      const allocation = this.find(count);
      if (allocation) return allocation;
      const { layoutVersion } = this;
      const { index, capacity } = this.planGrowth(count, expected);
      const resource = await this.gpu.tryCreate(() => this.kind.create(capacity));
      if (layoutVersion === this.layoutVersion) this.adopt(index, resource, capacity);
      else this.gpu.release(resource);
    }
  }

  /** Allocates at once, for callers that cannot wait to hear from the device. */
  allocateNow(count: number): Allocation<R> {
    const allocation = this.find(count);
    if (allocation) return allocation;
    const { index, capacity } = this.planGrowth(count, count);
    this.adopt(index, this.kind.create(capacity), capacity);
    return this.allocateNow(count);
  }

  private find(count: number): Allocation<R> | undefined {
    for (const page of this.pages) {
      const offset = page?.ranges.allocate(count);
      if (page && offset !== undefined) return { page, offset, free: () => this.free(page, offset, count) };
    }
    return undefined;
  }

  private free(page: Page<R>, offset: number, count: number): void {
    page.ranges.free(offset, count);
    if (page.ranges.used > 0) return;
    this.gpu.release(page.resource);
    this.pages[this.pages.indexOf(page)] = undefined;
    this.layoutVersion++;
  }

  private planGrowth(count: number, expected: number): { index: number; capacity: number } {
    const { name, minCapacity, maxCapacity, smallCapacity = 0 } = this.kind;
    if (count > maxCapacity) throw new Error(`${count} elements cannot fit a page of ${name}.`);
    let index = 0;
    while ((this.pages[index]?.ranges.end ?? 0) + count > maxCapacity) index++;
    const { end = 0, capacity = 0 } = this.pages[index]?.ranges ?? {};
    const leap = Math.min(capacity * LEAP, smallCapacity);
    const wanted = Math.max(minCapacity, leap, capacity * GROWTH, end + count, end + expected);
    return { index, capacity: Math.min(maxCapacity, Math.ceil(wanted)) };
  }

  private adopt(index: number, resource: R, capacity: number): void {
    const page = this.pages[index] ?? { name: `${this.kind.name} ${index}`, resource, ranges: new RangeAllocator() };
    if (page.resource !== resource) {
      this.gpu.record('growth', (encoder) => this.kind.copy(encoder, page.resource, resource, page.ranges.end));
      this.gpu.release(page.resource);
      page.resource = resource;
    }
    page.ranges.grow(capacity);
    this.pages[index] = page;
    this.layoutVersion++;
  }
}

// Growing holds the old page and the new one at once, so pages stay well under what large devices allow.
const MAX_PAGE_BYTES = 128 * 2 ** 20;
const MIN_PAGE_BYTES = 64 * 2 ** 10;
// Dawn cuts buffers of under 4 MiB from heaps that it keeps, so each small page that is outgrown stays with the process.
const SMALL_PAGE_BYTES = 5 * 2 ** 20;

export function bufferPool(gpu: Gpu, name: string, elementBytes: number, usage: number): Pool<GPUBuffer> {
  return new Pool(gpu, {
    name,
    minCapacity: Math.ceil(MIN_PAGE_BYTES / elementBytes),
    maxCapacity: Math.floor(Math.min(MAX_PAGE_BYTES, maxBindableBytes(gpu.device)) / elementBytes),
    smallCapacity: Math.ceil(SMALL_PAGE_BYTES / elementBytes),
    create: (capacity) =>
      gpu.createBuffer(name, capacity * elementBytes, usage | BufferUsage.COPY_SRC | BufferUsage.COPY_DST),
    copy: (encoder, from, to, count) => encoder.copyBufferToBuffer(from, 0, to, 0, count * elementBytes),
  });
}
