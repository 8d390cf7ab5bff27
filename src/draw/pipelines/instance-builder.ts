import buildSource from '../../../shaders/build-instances.wgsl?raw';
import { ATLAS, INSTANCE, PROJECTION, STYLE, SURFACE, VISIBLE_INSTANCE } from '../../gpu/layouts.js';
import { createBindGroup, createShader, wgslConstants } from '../../gpu/shader.js';

const LANES = 64;

/** As many as one dispatch is sure to reach. */
export const MAX_BUILT_INSTANCES = 0xffff * LANES;

export type InstanceBuilderBuffers = Record<'order' | 'visible' | 'projections' | 'styles' | 'instances', GPUBuffer>;

/** Runs `shaders/build-instances.wgsl`, which spares the host each mesh's projection, and the copying of records into order. */
export class InstanceBuilder {
  private made?: GPUComputePipeline;

  constructor(private readonly device: GPUDevice) {}

  bind({ order, visible, projections, styles, instances }: InstanceBuilderBuffers): GPUBindGroup {
    const resources = [order, visible, projections, styles, instances].map((buffer) => ({ buffer }));
    return createBindGroup(this.device, 'place', this.compile().getBindGroupLayout(0), resources);
  }

  encode(pass: GPUComputePassEncoder, group: GPUBindGroup, instanceCount: number): void {
    pass.setPipeline(this.compile());
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(Math.ceil(instanceCount / LANES));
  }

  compile(): GPUComputePipeline {
    if (this.made) return this.made;
    const { device } = this;
    const records = [ATLAS, VISIBLE_INSTANCE, PROJECTION, STYLE, INSTANCE].map((record) => record.struct());
    const module = createShader(device, 'place', [wgslConstants({ ...SURFACE, LANES }), ...records, buildSource]);
    this.made = device.createComputePipeline({ label: 'manyview place', layout: 'auto', compute: { module } });
    return this.made;
  }
}
