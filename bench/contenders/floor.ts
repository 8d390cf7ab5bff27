import { atlasSize, background, type Contender, type Task } from './contender.js';

/** Clears the atlas and reads it back, in plain WebGPU: what a frame costs with nothing in it. */
export async function floor(task: Task): Promise<Contender> {
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Error('The browser has no WebGPU adapter.');
  const device = await adapter.requestDevice();
  const size = atlasSize(task);
  const pixels = new Uint8Array(size[0] * size[1] * 4);
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size, format: 'rgba8unorm', usage });
  const buffer = device.createBuffer({ size: pixels.length, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
  const view = texture.createView();
  return {
    simulate() {},
    submit() {
      const encoder = device.createCommandEncoder();
      encoder
        .beginRenderPass({
          colorAttachments: [{ view, clearValue: [...background], loadOp: 'clear', storeOp: 'store' }],
        })
        .end();
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: size[0] * 4 }, size);
      device.queue.submit([encoder.finish()]);
    },
    async read() {
      await buffer.mapAsync(GPUMapMode.READ);
      pixels.set(new Uint8Array(buffer.getMappedRange()));
      buffer.unmap();
    },
    atlas: () => pixels,
    counts: () => ({ drawCalls: 0, triangles: 0 }),
  };
}
