import { BufferUsage, MapMode, TextureUsage } from '../../src/gpu/flags.js';

/**
 * Whether the driver alone, with no part of manyview, keeps the stripes of a squeezed texture apart. WebGPU does not
 * promise that: Mesa 25's lavapipe fails where a shader gives the gradients, and Mesa 22's always.
 */
export async function filtersAnisotropically(device: GPUDevice, withGivenGradients: boolean) {
  const { TEXTURE_BINDING, COPY_DST, RENDER_ATTACHMENT, COPY_SRC } = TextureUsage;
  const format = 'r8unorm';
  const map = device.createTexture({ size: [16, 16], mipLevelCount: 5, format, usage: TEXTURE_BINDING | COPY_DST });
  // Only the level that suits a pixel's short axis has stripes. The others are black.
  const stripes = new Uint8Array(64).map((_, texel) => (texel & 1 ? 0 : 255));
  device.queue.writeTexture({ texture: map, mipLevel: 1 }, stripes, { bytesPerRow: 8 }, [8, 8]);
  const module = device.createShaderModule({
    code: `
      @group(0) @binding(0) var map: texture_2d<f32>;
      @group(0) @binding(1) var mapSampler: sampler;
      @vertex fn cover(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
        return vec4f(vec2f(vec2u(i & 1, i >> 1)) * 4 - 1, 0, 1);
      }
      @fragment fn shade(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
        let uv = pixel.xy / vec2f(8, 1);
        return ${withGivenGradients ? 'textureSampleGrad(map, mapSampler, uv, dpdx(uv), dpdy(uv))' : 'textureSample(map, mapSampler, uv)'};
      }`,
  });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module },
    fragment: { module, targets: [{ format }] },
  });
  const sampler = device.createSampler({
    magFilter: 'linear',
    minFilter: 'linear',
    mipmapFilter: 'linear',
    maxAnisotropy: 16,
  });
  const target = device.createTexture({ size: [4, 2], format, usage: RENDER_ATTACHMENT | COPY_SRC });
  const buffer = device.createBuffer({ size: 4, usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST });
  const entries = [map.createView(), sampler].map((resource, binding) => ({ binding, resource }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }],
  });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.draw(3);
  pass.end();
  encoder.copyTextureToBuffer({ texture: target }, { buffer }, [4, 1]);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(MapMode.READ);
  const [, black, white] = new Uint8Array(buffer.getMappedRange());
  return white - black > 224;
}
