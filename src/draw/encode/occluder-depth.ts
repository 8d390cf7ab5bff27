import source from '../../../shaders/occluder-depth.wgsl?raw';
import { ShaderStage, TextureUsage } from '../../gpu/flags.js';
import { OCCLUDER_BLOCK } from '../../gpu/layouts.js';
import { createBindGroup, createShader, wgslConstants } from '../../gpu/shader.js';
import { cached } from '../../math/cached.js';
import type { DrawContext } from '../context.js';
import type { TileGrid } from '../view/tile-grid.js';

const GROUP_SIDE = 8;

/** The farthest depth drawn so far in each block of an atlas. It is all the occlusion culling that rays need. */
export class OccluderDepth {
  /** Undefined until something is traced. */
  texture?: GPUTexture;
  private readonly bindings = new WeakMap<GPUTexture, { layout: GPUBindGroupLayout; group: GPUBindGroup }>();

  constructor(
    private readonly context: DrawContext,
    private readonly grid: TileGrid,
  ) {}

  reserve(): GPUTexture {
    this.texture ??= this.context.gpu.createTexture('occluder depth', {
      format: 'r32float',
      size: [Math.ceil(this.grid.width / OCCLUDER_BLOCK), Math.ceil(this.grid.height / OCCLUDER_BLOCK)],
      usage: TextureUsage.STORAGE_BINDING | TextureUsage.TEXTURE_BINDING,
    });
    return this.texture;
  }

  encode(encoder: GPUCommandEncoder, depthBuffer: GPUTexture): void {
    const { gpu, pipelines } = this.context;
    const { device } = gpu;
    const { width, height } = this.reserve();
    const { layout, group } = cached(this.bindings, depthBuffer, () => this.bind(depthBuffer));
    const pipeline = pipelines.compute(`occluder depth x${depthBuffer.sampleCount}`, () => {
      const sources = [wgslConstants({ GROUP_SIDE, OCCLUDER_BLOCK }), source];
      return {
        label: 'manyview occluder depth',
        layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
        compute: {
          module: createShader(device, 'occluder depth', sources, { MULTISAMPLED: depthBuffer.sampleCount > 1 }),
        },
      };
    });
    const pass = encoder.beginComputePass({ label: 'manyview occluder depth' });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(Math.ceil(width / GROUP_SIDE), Math.ceil(height / GROUP_SIDE));
    pass.end();
  }

  release(): void {
    this.context.gpu.release(this.texture);
  }

  private bind(depthBuffer: GPUTexture): { layout: GPUBindGroupLayout; group: GPUBindGroup } {
    const { device } = this.context.gpu;
    const visibility = ShaderStage.COMPUTE;
    const layout = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility, texture: { sampleType: 'depth', multisampled: depthBuffer.sampleCount > 1 } },
        { binding: 1, visibility, storageTexture: { format: 'r32float' } },
        { binding: 2, visibility, sampler: { type: 'non-filtering' } },
      ],
    });
    const resources = [depthBuffer.createView(), this.reserve().createView(), device.createSampler()];
    return { layout, group: createBindGroup(device, 'occluder depth', layout, resources) };
  }
}
