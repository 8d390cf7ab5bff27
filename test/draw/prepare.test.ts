import { mat4 } from 'gl-matrix';
import { expect, onTestFinished, test, vi } from 'vitest';
import { glb, sphere } from '../support/glb.js';
import { capture, pixel, placed, testRenderer } from '../support/gpu.js';

test('after prepare, draws compile nothing, wherever the cameras then look', async () => {
  const renderer = await testRenderer({ tileSize: [32, 32], shading: 'lambert', ambient: 1, traceAbove: 2 });
  const depth = renderer.addSensor({ tileSize: [32, 32], outputs: ['depth'], traceAbove: 2 });
  await renderer.addFile(glb('ball', [sphere(32)]));
  renderer.addMeshHierarchy(0, 'ball', { tint: [1, 0, 0, 1], bake: placed([0, 0, -100]) });
  renderer.addLight(0, { type: 'point', position: [0, 0, 0] });
  await renderer.prepare();
  await expect(renderer.read()).rejects.toMatchObject({ code: 'nothing-drawn' });

  const spies = ['createRenderPipeline', 'createComputePipeline'].map((name) => vi.spyOn(renderer.device, name));
  onTestFinished(() => spies.forEach((spy) => void spy.mockRestore()));
  const traced = [];
  for (const distance of [2, 12]) {
    for (const sensor of [renderer, depth]) {
      sensor.updateCamera(0, mat4.perspective([], 1.2, 1, 0.1, 50), placed([0, 0, 100 - distance]));
      sensor.draw();
      traced.push(renderer.stats().traced);
    }
  }
  expect(spies.map((spy) => spy.mock.calls.length)).toEqual([0, 0]);
  expect(traced).toEqual([0, 0, 1, 1]);
  expect(pixel(await capture(renderer), 'color', 16, 16)).toEqual([255, 0, 0, 255]);
  expect(pixel(await capture(depth), 'depth', 16, 16)[0]).toBeCloseTo(11.07, 1);
});
