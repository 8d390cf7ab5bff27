import { expect, test, vi } from 'vitest';
import { create, globals } from 'webgpu';
import { requestDevice } from '../../src/gpu/device.js';
import { cube, glb, sphere } from '../support/glb.js';
import { capture, IDENTITY, ORTHO, placed, testRenderer } from '../support/gpu.js';

const { GPURenderPassEncoder } = globals;

test("multi-draw gets the portable path's very commands, and Dawn's null backend accepts them", async () => {
  const gpu = create(['backend=null', 'enable-dawn-features=allow_unsafe_apis']);
  const devices = [await (await gpu.requestAdapter()).requestDevice(), await requestDevice(await gpu.requestAdapter())];
  const runs = [];
  for (const device of devices) {
    const renderer = await testRenderer({ device, sceneCount: 50, tileSize: [8, 8], traceAbove: Infinity });
    for (let i = 0; i < 9; i++) await renderer.addFile(glb(`${i}`, [i % 2 ? cube : sphere()]));
    for (let scene = 0; scene < 50; scene++) {
      renderer.updateCamera(scene, ORTHO, IDENTITY);
      for (let i = 0; i < 9; i++) renderer.addMeshHierarchy(scene, `${i}`, { bake: placed([scene % 2, 0, 0], 0.5) });
    }
    const commands: number[] = [];
    const uploads = new Map<GPUBuffer, Uint32Array>();
    const write = device.queue.writeBuffer.bind(device.queue);
    vi.spyOn(device.queue, 'writeBuffer').mockImplementation((buffer, offset, data, ...rest) => {
      uploads.set(buffer, new Uint32Array(data.slice(0)));
      write(buffer, offset, data, ...rest);
    });
    const listen = (method: string, listener: (...args) => void) => {
      const real = GPURenderPassEncoder.prototype[method];
      vi.spyOn(GPURenderPassEncoder.prototype, method).mockImplementation(function (...args) {
        listener(...args);
        real.apply(this, args);
      });
    };
    listen('drawIndexed', (...args) => commands.push(...args));
    listen('multiDrawIndexedIndirect', (buffer, offset, count) =>
      commands.push(...uploads.get(buffer).subarray(offset / 4, offset / 4 + count * 5)),
    );
    // A validation error would reject this.
    await capture(renderer);
    vi.restoreAllMocks();
    runs.push({ commands, calls: renderer.stats().drawCalls, gpu });
  }
  expect(runs[1].commands).toEqual(runs[0].commands);
  expect(runs[1].calls).toBeLessThan(runs[0].calls / 3);
});
