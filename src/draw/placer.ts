import placeSource from '../../shaders/place.wgsl?raw';
import { ATLAS, INSTANCE, LENS, PLACEMENT, STYLE, SURFACE } from '../gpu/layouts.js';
import { createBindGroup, createShader, wgslConstants } from '../gpu/shader.js';

const LANES = 64;

/** As many as one dispatch is sure to reach. */
export const MAX_PLACED_INSTANCES = 0xffff * LANES;

export type PlacerBuffers = Record<'order' | 'placements' | 'lenses' | 'styles' | 'instances', GPUBuffer>;

/** Runs `shaders/place.wgsl`, which spares the host each mesh's projection, and the copying of records into order. */
export class Placer {
  private made?: GPUComputePipeline;

  constructor(private readonly device: GPUDevice) {}

  bind({ order, placements, lenses, styles, instances }: PlacerBuffers): GPUBindGroup {
    const resources = [order, placements, lenses, styles, instances].map((buffer) => ({ buffer }));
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
    const records = [ATLAS, PLACEMENT, LENS, STYLE, INSTANCE].map((record) => record.struct());
    const module = createShader(device, 'place', [wgslConstants({ ...SURFACE, LANES }), ...records, placeSource]);
    this.made = device.createComputePipeline({ label: 'manyview place', layout: 'auto', compute: { module } });
    return this.made;
  }
}
