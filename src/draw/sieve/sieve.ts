import { BufferUsage } from '../../gpu/flags.js';
import { SIEVE } from '../../gpu/layouts.js';
import { clamp } from '../../math/arrays.js';
import type { DrawContext } from '../context.js';
import type { Culler } from '../cull/culler.js';
import type { DrawList } from '../draw-list.js';
import type { ListBuffers } from '../list-buffers.js';
import type { TileGrid } from '../tile-grid.js';
import type { Sifting } from './buffers.js';
import { SievePlan } from './plan.js';

/** An atlas whose scenes hold fewer is drawn sooner than the kernels are compiled. */
export const MIN_SIFTED_TRIANGLES = 2 ** 18;

const GROUP_BYTES = 8;
const SURVIVOR_BYTES = 16;

/**
 * Drops the triangles that cover no sample or face away, in a compute pass, and keeps the order of the rest: the
 * picture is the same to the byte. Its lists are sized by the atlas, however many triangles there are.
 */
export class Sieve {
  private readonly plan: SievePlan;
  private readonly groups: GPUBuffer;
  private readonly survivors: GPUBuffer;

  constructor(
    private readonly context: DrawContext,
    { width, height }: TileGrid,
    private readonly multisampled: boolean,
  ) {
    const { gpu } = context;
    // Past these, spans are drawn plainly and survivors are searched for: slower, and to the same effect.
    const groups = clamp((width * height) >> 2, 2 ** 17, 2 ** 19);
    const survivors = clamp((width * height) >> 1, 2 ** 14, 2 ** 19);
    // The last holds where the others end.
    this.plan = new SievePlan(groups - 1, survivors);
    this.groups = gpu.createBuffer('sieve groups', groups * GROUP_BYTES, BufferUsage.STORAGE);
    this.survivors = gpu.createBuffer('sieve survivors', survivors * SURVIVOR_BYTES, BufferUsage.STORAGE);
  }

  /** Marks the spans that it takes. What it lists lasts until the next call's pass runs. */
  encode(
    pass: GPUComputePassEncoder,
    culler: Culler,
    list: DrawList,
    buffers: ListBuffers,
    room: number,
  ): Sifting | undefined {
    const { plan, context, groups, survivors } = this;
    const { found, grid, castersOnly } = culler;
    plan.build(list, found.items.words, context.library.meshes.batches.levels, grid, castersOnly);
    if (!plan.batch) return undefined;

    const instances = buffers.pages[0].instances.buffer as GPUBuffer;
    const [vertices, indices] = [plan.batch.vertices.resource, plan.batch.indices.resource];
    const sifting = buffers.sieve.upload(plan, { indices, groups, survivors, instances, vertices }, room);
    const kernels = context.sieveKernels.get(plan.batch.layout, this.multisampled && !castersOnly);
    pass.setBindGroup(0, sifting.computeGroup);
    pass.setPipeline(kernels.test);
    pass.dispatchWorkgroups(Math.ceil(plan.groupCount / SIEVE.LANES));
    pass.setPipeline(kernels.scan);
    pass.dispatchWorkgroups(1);
    pass.setPipeline(kernels.list);
    pass.dispatchWorkgroups(Math.ceil(Math.max(plan.groupCount, plan.draws.count) / SIEVE.LANES));
    return sifting;
  }

  release(): void {
    this.context.gpu.release(this.groups);
    this.context.gpu.release(this.survivors);
  }
}
