import { expect, test, vi } from 'vitest';
import { glb, quad, solidPng, sphere } from '../support/glb.js';
import { capture, expectError, IDENTITY, ORTHO, pixel, placed, plainDevice, testRenderer } from '../support/gpu.js';

/** Each scene is filled by a quad whose semantic id tells which frame it is. */
async function stamped(options = {}) {
  const renderer = await testRenderer({
    sceneCount: 3,
    tileSize: [8, 8],
    outputs: ['color', 'semanticId'],
    ...options,
  });
  await renderer.addFile(glb('quad', [quad]));
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.addMeshHierarchy(scene, 'quad', { semanticId: scene + 1 });
  }
  const stamp = (semanticId: number) => {
    for (let scene = 0; scene < renderer.sceneCount; scene++) renderer.setAppearance(scene, 0, { semanticId });
  };
  return { renderer, stamp };
}

const stamps = (frame) =>
  Array.from({ length: frame.sceneCount }, (_, scene) => pixel(frame, 'semanticId', 4, 4, scene)[0]);

async function download(
  device: GPUDevice,
  fill: (encoder: GPUCommandEncoder, staging: GPUBuffer) => void,
  size: number,
) {
  const staging = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  fill(encoder, staging);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  return staging.getMappedRange().slice(0);
}

test('reads in flight each get the frame that was drawn before them', async () => {
  const { renderer, stamp } = await stamped();
  const reads = Array.from({ length: 12 }, (_, i) => {
    stamp(100 + i);
    return capture(renderer);
  });
  expect((await Promise.all(reads)).map((frame) => stamps(frame)[2])).toEqual(reads.map((_, i) => 100 + i));
});

test('read(into) fills the arrays that it is given, views of a larger buffer too', async () => {
  const { renderer } = await stamped();
  const memory = new Uint32Array(500).fill(7);
  const into = { ...(await capture(renderer)), semanticId: memory.subarray(10, 10 + 3 * 64) };
  const { color } = into;
  color.fill(0);
  expect(await renderer.read(into)).toBe(into);
  expect(into.color).toBe(color);
  expect([color[0], memory[9], memory[10], memory[201], memory[202]]).toEqual([255, 7, 1, 3, 7]);
  await expect(renderer.read({ ...into, semanticId: new Float32Array(192) })).rejects.toThrow(
    /into.semanticId must be a Uint32Array of 192/,
  );
});

test('draw({ scenes }) redraws only those, and wipes them first', async () => {
  const { renderer, stamp } = await stamped({ clearColor: [0, 0, 1, 1] });
  renderer.draw({ scenes: [0, 1] });
  expect(pixel(await renderer.read(), 'color', 0, 0, 2)).toEqual([0, 0, 255, 255]);
  renderer.draw();
  stamp(9);
  renderer.clear(2);
  renderer.draw({ scenes: new Set([2, 0]) });
  renderer.draw({ scenes: [] });
  const frame = await renderer.read();
  expect(stamps(frame)).toEqual([9, 2, 0]);
  expect(pixel(frame, 'color', 0, 0, 2)).toEqual([0, 0, 255, 255]);
});

test.each([8, 64])('pack() leaves on the GPU what read() returns, at a width of %i', async (width) => {
  const outputs = ['color', 'depth', 'instanceId', 'semanticId', 'normal'];
  const { renderer } = await stamped({ tileSize: [width, 8], outputs });
  renderer.setTransformation(1, 0, placed([0.5, 0.5, -2]));
  const frame = await capture(renderer);
  for (const output of outputs) {
    const packed = renderer.pack(output);
    expect(packed.usage & GPUBufferUsage.STORAGE).toBeTruthy();
    const copy = (encoder, staging) => encoder.copyBufferToBuffer(packed, 0, staging, 0, packed.size);
    expect(new frame[output].constructor(await download(renderer.device, copy, packed.size))).toEqual(frame[output]);
  }
});

test("draws into the caller's encoder wait for its submission, and each keeps its own scene", async () => {
  const { renderer, stamp } = await stamped();
  renderer.draw();
  const submit = vi.spyOn(renderer.device.queue, 'submit');
  const bytes = 3 * 64 * 4;
  const twoFrames = (encoder, staging) => {
    for (const step of [0, 1]) {
      stamp(50 + step);
      renderer.draw({ encoder });
      encoder.copyBufferToBuffer(renderer.pack('semanticId', { encoder }), 0, staging, step * bytes, bytes);
    }
    expect(submit).not.toHaveBeenCalled();
  };
  const ids = new Uint32Array(await download(renderer.device, twoFrames, 2 * bytes));
  submit.mockRestore();
  expect([ids[0], ids.at(-1)]).toEqual([50, 51]);
  expect(stamps(await renderer.read())).toEqual([51, 51, 51]);
});

test('several encoders can wait for one submission', async () => {
  const { renderer, stamp } = await stamped();
  renderer.draw();
  const commands = [0, 1, 2].map((scene) => {
    const encoder = renderer.device.createCommandEncoder();
    stamp(70 + scene);
    renderer.draw({ encoder, scenes: [scene] });
    return encoder.finish();
  });
  renderer.device.queue.submit(commands);
  expect(stamps(await renderer.read())).toEqual([70, 71, 72]);
});

test('a steady frame creates no buffer, texture, bind group or pipeline', async () => {
  const { renderer } = await stamped({ shading: 'pbr', outputs: ['color', 'normal'], sceneCount: 20 });
  await renderer.addFile(glb('ball', [{ ...sphere(), texture: solidPng([9, 9, 9, 255]) }]));
  for (let scene = 0; scene < 20; scene++) {
    renderer.addMeshHierarchy(scene, 'ball');
    renderer.addLight(scene, { type: 'directional', direction: [1, -1, -1], shadow: true });
    // All but one start out of view.
    renderer.updateCamera(scene, ORTHO, placed([scene * 9, 0, 0]));
  }
  const frame = await capture(renderer);
  const makers = ['createBuffer', 'createTexture', 'createBindGroup', 'createRenderPipeline', 'createComputePipeline'];
  const spies = makers.map((name) => vi.spyOn(renderer.device, name));
  for (let scene = 0; scene < 20; scene++) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.draw();
    await renderer.read(frame);
  }
  expect(spies.map((spy) => spy.mock.calls.length)).toEqual([0, 0, 0, 0, 0]);
  vi.restoreAllMocks();
  expect(renderer.stats().culled).toBe(0);
});

test.each([
  [16384, 64],
  [1100, 256],
])("%i scenes of %i pixels a side spill over atlases within WebGPU's default limits", async (sceneCount, side) => {
  const { renderer } = await stamped({
    device: await plainDevice(),
    sceneCount,
    tileSize: [side, side],
    outputs: ['semanticId'],
  });
  for (let scene = 0; scene < sceneCount; scene++)
    renderer.setTransformation(scene, 0, placed([-0.85, 0.85, 0], side === 64 ? 0.1 : 0.2));
  const frame = await capture(renderer);
  expect(stamps(frame)).toEqual(Array.from({ length: sceneCount }, (_, scene) => scene + 1));
  expect(pixel(frame, 'semanticId', side - 1, side - 1, sceneCount - 1)).toEqual([0]);
  if (side === 256) expectError(() => renderer.pack('semanticId'), 'limit-exceeded', /275.0 MiB.*256.0 MiB/);
});

test('a request that cannot fit says how much it needs', async () => {
  const device = await plainDevice();
  const refused = (options, message) =>
    expect(testRenderer({ device, ...options })).rejects.toMatchObject({
      code: 'limit-exceeded',
      message: expect.stringMatching(message),
    });
  await refused({ tileSize: [9000, 10] }, /9000x10.*8192/);
  await refused({ tileSize: [4096, 4096], outputs: ['normal'] }, /192.0 MiB.*128.0 MiB/);
  await refused({ tileSize: [1024, 1024], sceneCount: 100_000 }, /390.6 GiB/);
});

test('a lost device rejects the reads in flight, and all that follows', async () => {
  const device = await plainDevice();
  const { renderer } = await stamped({ device });
  const pending = capture(renderer);
  device.destroy();
  await expect(pending).rejects.toMatchObject({
    code: 'device-lost',
    message: expect.stringMatching(/create another/),
  });
  expectError(() => renderer.draw(), 'device-lost');
  await expect(renderer.addFile(glb('late', [quad]))).rejects.toMatchObject({ code: 'device-lost' });
});

test('exhausted memory rejects a read, in place of a black frame', async () => {
  const { renderer } = await stamped();
  // The real device refuses this texture: 8192 x 8192 x 2048 layers are 512 GiB.
  const create = renderer.device.createTexture.bind(renderer.device);
  vi.spyOn(renderer.device, 'createTexture').mockImplementationOnce((descriptor) =>
    create({ ...descriptor, size: [8192, 8192, 2048] }),
  );
  const sensor = renderer.addSensor();
  vi.restoreAllMocks();
  await expect(capture(sensor)).rejects.toMatchObject({ code: 'out-of-memory' });
  sensor.destroy();
  expect(stamps(await capture(renderer))).toEqual([1, 2, 3]);
});

test("destroying rejects the reads in flight, frees all memory and spares the caller's device", async () => {
  const { renderer } = await stamped();
  await expect(renderer.read()).rejects.toMatchObject({ code: 'nothing-drawn' });
  const pending = [capture(renderer), capture(renderer.addSensor())];
  renderer.destroy();
  for (const read of pending) await expect(read).rejects.toMatchObject({ code: 'destroyed' });
  expect(renderer.stats().gpuBytes).toBe(0);
  expectError(() => renderer.addEmptyNode(0), 'destroyed');
  expect(stamps(await capture((await stamped({ device: renderer.device })).renderer))).toEqual([1, 2, 3]);
});
