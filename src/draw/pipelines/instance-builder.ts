import buildSource from '../../../shaders/build-instances.wgsl?raw';
import { INSTANCE, PROJECTION, SURFACE, VISIBLE_INSTANCE } from '../../gpu/layouts.js';
import { createBindGroup, createShader, wgslConstants } from '../../gpu/shader.js';
import { InstanceFlag } from '../cull/records.js';

const LANES = 64;

/** The most instances that one dispatch is sure to reach. */
export const MAX_BUILT_INSTANCES = 0xffff * LANES;

export type InstanceBuilderBuffers = Record<'order' | 'visible' | 'projections' | 'instances', GPUBuffer>;

/** Runs `shaders/build-instances.wgsl`, which spares the host from projecting and reordering each instance. */
export class InstanceBuilder {
  private made?: GPUComputePipeline;

  constructor(private readonly device: GPUDevice) {}

  bind({ order, visible, projections, instances }: InstanceBuilderBuffers): GPUBindGroup {
    const resources = [order, visible, projections, instances].map((buffer) => ({ buffer }));
    return createBindGroup(this.device, 'build instances', this.compile().getBindGroupLayout(0), resources);
  }

  encode(pass: GPUComputePassEncoder, group: GPUBindGroup, instanceCount: number): void {
    pass.setPipeline(this.compile());
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(Math.ceil(instanceCount / LANES));
  }

  compile(): GPUComputePipeline {
    if (this.made) return this.made;
    const { device } = this;
    const records = [VISIBLE_INSTANCE, PROJECTION, INSTANCE].map((record) => record.struct());
    const module = createShader(device, 'build instances', [
      wgslConstants({ ...SURFACE, LANES, SCISSORED: InstanceFlag.Scissored }),
      ...records,
      buildSource,
    ]);
    this.made = device.createComputePipeline({
      label: 'manyview build instances',
      layout: 'auto',
      compute: { module },
    });
    return this.made;
  }
}
