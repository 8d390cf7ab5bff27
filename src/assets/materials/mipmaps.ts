import mipmapSource from '../../../shaders/mipmap.wgsl?raw';
import type { Gpu } from '../../gpu/gpu.js';
import { createBindGroup, createShader } from '../../gpu/shader.js';
import { cached } from '../../math/cached.js';

export function fullMipCount(width: number, height: number): number {
  return 32 - Math.clz32(Math.max(width, height));
}

/** Fills a layer's smaller mip levels from its largest. */
export class MipmapGenerator {
  private readonly pipelines = new Map<GPUTextureFormat, GPURenderPipeline>();
  private sampler?: GPUSampler;

  constructor(private readonly gpu: Gpu) {}

  generate(texture: GPUTexture, layer: number): void {
    const { device } = this.gpu;
    const pipeline = cached(this.pipelines, texture.format, () => this.createPipeline(texture.format));
    this.sampler ??= device.createSampler({ minFilter: 'linear', magFilter: 'linear' });
    const { sampler } = this;
    const view = (baseMipLevel: number): GPUTextureView =>
      texture.createView({
        dimension: '2d',
        baseMipLevel,
        mipLevelCount: 1,
        baseArrayLayer: layer,
        arrayLayerCount: 1,
      });

    this.gpu.record('mipmaps', (encoder) => {
      for (let level = 1; level < texture.mipLevelCount; level++) {
        const pass = encoder.beginRenderPass({
          colorAttachments: [{ view: view(level), loadOp: 'clear', storeOp: 'store' }],
        });
        pass.setPipeline(pipeline);
        pass.setBindGroup(
          0,
          createBindGroup(device, 'mipmap', pipeline.getBindGroupLayout(0), [view(level - 1), sampler]),
        );
        pass.draw(3);
        pass.end();
      }
    });
  }

  private createPipeline(format: GPUTextureFormat): GPURenderPipeline {
    const module = createShader(this.gpu.device, 'mipmap', [mipmapSource]);
    return this.gpu.device.createRenderPipeline({
      label: 'manyview mipmap',
      layout: 'auto',
      vertex: { module },
      fragment: { module, targets: [{ format }] },
    });
  }
}
