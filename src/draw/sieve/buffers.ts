import { BufferUsage } from '../../gpu/flags.js';
import { SIEVE_COUNTS, SIEVE_DRAW, SIEVE_JOB } from '../../gpu/layouts.js';
import { createBindGroup } from '../../gpu/shader.js';
import type { DrawContext } from '../context.js';
import { StreamBuffer } from '../stream-buffer.js';
import type { SievePlan } from './plan.js';

/** What a drawing needs of the sieve. */
export interface Sifting {
  readonly computeGroup: GPUBindGroup;
  readonly renderGroup: GPUBindGroup;
  /** Indirect arguments, by span. */
  readonly draws: GPUBuffer;
}

type Sources = Record<'indices' | 'groups' | 'survivors' | 'instances' | 'vertices', GPUBuffer>;

/** One drawing's plan on the GPU. */
export class SieveBuffers {
  private readonly plan: StreamBuffer;
  private readonly draws: StreamBuffer;
  private readonly counts = new Uint32Array(SIEVE_COUNTS.words);
  private bound: GPUBuffer[] = [];
  private sifting?: Sifting;

  constructor(private readonly context: DrawContext) {
    this.plan = new StreamBuffer(context.gpu, 'sieve plan', BufferUsage.STORAGE);
    this.draws = new StreamBuffer(context.gpu, 'sifted draws', BufferUsage.STORAGE | BufferUsage.INDIRECT);
  }

  /** @param room How many jobs and draws to reserve space for. */
  upload(source: SievePlan, { indices, groups, survivors, instances, vertices }: Sources, room: number): Sifting {
    const { gpu, bindings, sieveKernels } = this.context;
    const { device } = gpu;
    const { counts } = this;
    const { jobs } = source;
    counts[SIEVE_COUNTS.offsets.jobs] = jobs.count;
    counts[SIEVE_COUNTS.offsets.groups] = source.groupCount;
    counts[SIEVE_COUNTS.offsets.draws] = source.draws.count;
    const plan = this.plan.reserve(counts.byteLength + Math.min(room, source.maxGroups) * SIEVE_JOB.bytes);
    device.queue.writeBuffer(plan, 0, counts);
    device.queue.writeBuffer(plan, counts.byteLength, jobs.words.buffer, 0, jobs.byteLength);
    const draws = this.draws.write(source.draws, room * SIEVE_DRAW.bytes);

    // In the order of `shaders/sieve.wgsl`, whose first four are those of `shaders/sieve-vertex.wgsl`.
    const buffers = [plan, indices, groups, survivors, instances, vertices, draws];
    if (!this.sifting || buffers.some((buffer, i) => buffer !== this.bound[i])) {
      const resources = buffers.map((buffer) => ({ buffer }));
      const computeGroup = createBindGroup(device, 'sieve', sieveKernels.layout, resources);
      const renderGroup = createBindGroup(device, 'sifted', bindings.siftedLayout, resources.slice(0, 4));
      this.sifting = { computeGroup, renderGroup, draws };
      this.bound = buffers;
    }
    return this.sifting;
  }

  release(): void {
    this.plan.release();
    this.draws.release();
  }
}
