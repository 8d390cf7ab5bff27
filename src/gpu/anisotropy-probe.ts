import code from '../../shaders/anisotropy-probe.wgsl?raw';
import { BufferUsage, MapMode, TextureUsage } from './flags.js';
import type { Gpu } from './gpu.js';

const SIZE = [2, 2];
const FORMAT = 'r8unorm';

/** Whether an anisotropic sampler copies a texture that lies texel on pixel. That of Mesa's lavapipe before 25 smears it. */
export async function hasSharpAnisotropy(gpu: Gpu): Promise<boolean> {
  const { device } = gpu;
  const { TEXTURE_BINDING, COPY_DST, RENDER_ATTACHMENT, COPY_SRC } = TextureUsage;
  const source = device.createTexture({
    size: SIZE,
    format: FORMAT,
    mipLevelCount: 2,
    usage: TEXTURE_BINDING | COPY_DST,
  });
  const target = device.createTexture({ size: SIZE, format: FORMAT, usage: RENDER_ATTACHMENT | COPY_SRC });
  const buffer = device.createBuffer({ size: 4, usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST });
  device.queue.writeTexture({ texture: source }, Uint8Array.of(255), {}, [1, 1]);

  const module = device.createShaderModule({ code });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module },
    fragment: { module, targets: [{ format: FORMAT }] },
  });
  const sampler = device.createSampler({
    magFilter: 'linear',
    minFilter: 'linear',
    mipmapFilter: 'linear',
    maxAnisotropy: 16,
  });
  const entries = [source.createView(), sampler].map((resource, binding) => ({ binding, resource }));
  gpu.record('anisotropy probe', (encoder) => {
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.draw(3);
    pass.end();
    encoder.copyTextureToBuffer({ texture: target }, { buffer }, [1, 1]);
  });
  try {
    await gpu.waitFor(buffer.mapAsync(MapMode.READ));
    return new Uint8Array(buffer.getMappedRange())[0] > 240;
  } catch {
    // The device is lost, which the renderer's first check reports.
    return false;
  } finally {
    for (const resource of [source, target, buffer]) resource.destroy();
  }
}
