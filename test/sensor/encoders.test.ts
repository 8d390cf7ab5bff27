import { expect, test } from 'vitest';
import { capture, expectError, IDENTITY, ORTHO, placed, plainDevice, testRenderer } from '../support/gpu.js';
import { SQUARE, solid } from '../support/meshes.js';

/** One pixel that shows a red, textured square with the semantic id 1. */
async function stage(options = {}) {
  const renderer = await testRenderer({ tileSize: [1, 1], outputs: ['color', 'semanticId'], ...options });
  const file = await renderer.addMesh('square', SQUARE);
  await renderer.addTexture('paint', solid([255, 0, 0, 255]));
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    renderer.updateCamera(scene, ORTHO, IDENTITY);
    renderer.addMeshHierarchy(scene, 'square', { texture: 'paint', semanticId: scene + 1 });
  }
  const record = (drawOptions = {}) => {
    const encoder = renderer.device.createCommandEncoder();
    renderer.draw({ ...drawOptions, encoder });
    return encoder.finish();
  };
  return { renderer, file, record, queue: renderer.device.queue };
}

const AWAY = { ...SQUARE, positions: SQUARE.positions.map((value) => value + 5) };

test.each(
  Object.entries({
    'its file and texture are removed, and others take their place': async ({ renderer, file }) => {
      renderer.clear(0);
      renderer.removeFile(file);
      renderer.removeTexture('paint');
      await renderer.addMesh('away', AWAY);
      await renderer.addTexture('green', solid([0, 255, 0, 255]));
    },
    'its mesh and texture are replaced, twice': async ({ renderer }) => {
      for (let i = 0; i < 2; i++) {
        await renderer.addMesh('square', AWAY, { replace: true });
        await renderer.addTexture('paint', solid([0, 255, 0, 255]), { replace: true });
      }
    },
    'the pools grow': async ({ renderer }) => {
      await renderer.addMesh('large', {
        positions: Float32Array.from({ length: 30000 }, (_, i) => i),
        topology: 'points',
      });
      await renderer.addTexture('more', solid([0, 255, 0, 255]));
    },
    'larger frames are drawn, across awaits': async ({ renderer }) => {
      renderer.setTransformation(0, 0, placed([9, 0, 0]));
      for (let i = 0; i < 100; i++) renderer.addMeshHierarchy(0, 'square', { semanticId: 7, texture: 'paint' });
      for (let i = 0; i < 3; i++) await capture(renderer);
    },
  }),
)('a recorded draw keeps its picture while %s', async (_, meanwhile) => {
  const staged = await stage();
  const commands = staged.record();
  await meanwhile(staged);
  staged.queue.submit([commands]);
  const { color, semanticId } = await staged.renderer.read();
  expect([...color, ...semanticId]).toEqual([255, 0, 0, 255, 1]);
});

test('what a recorded draw kept alive is freed once it has run', async () => {
  const { renderer, file, record, queue } = await stage();
  queue.submit([record()]);
  await renderer.read();
  const commands = record();
  const before = renderer.stats().gpuBytes;
  renderer.clear(0);
  renderer.removeFile(file);
  expect(renderer.stats().gpuBytes).toBe(before);
  queue.submit([commands]);
  await renderer.read();
  expect(renderer.stats().gpuBytes).toBeLessThan(before - 2 ** 16);
});

test('32 encoders can wait, and a loop that never awaits needs memory for no more', async () => {
  const { renderer, record, queue } = await stage({ sceneCount: 32 });
  const scenes = Array.from({ length: 32 }, (_, scene) => scene);
  queue.submit(scenes.map((scene) => record({ scenes: [scene] })));
  expect([...(await renderer.read()).semanticId]).toEqual(scenes.map((scene) => scene + 1));
  const bytesAfter = async (frames: number) => {
    for (let i = 0; i < frames; i++) queue.submit([record()]);
    await renderer.read();
    return renderer.stats().gpuBytes;
  };
  expect(await bytesAfter(40)).toBeGreaterThan((await bytesAfter(100)) - 1024);
});

test('a frame whose encoder has not run is refused, and the sensor lives on', async () => {
  const warnings = [];
  const { renderer, record, queue } = await stage({ onWarning: ({ code }) => warnings.push(code) });
  await capture(renderer);
  renderer.setAppearance(0, 0, { semanticId: 2 });
  const commands = record();
  renderer.pack('color');
  const early = renderer.read();
  queue.submit([commands]);
  await expect(early).rejects.toMatchObject({ code: 'nothing-drawn', message: expect.stringMatching(/Submit it/) });
  expect(warnings).toEqual(['encoder-not-submitted']);
  expect((await renderer.read()).semanticId[0]).toBe(2);
});

test('too many waiting encoders fail their submission and the read, and draw no wrong frame', async () => {
  const { renderer, record, queue } = await stage({ device: await plainDevice() });
  const first = renderer.device.createCommandEncoder();
  renderer.draw({ encoder: first });
  const others = Array.from({ length: 32 }, () => record());
  expectError(() => renderer.draw({ encoder: first }), 'invalid-argument', /out of date/);
  renderer.device.pushErrorScope('validation');
  queue.submit([first.finish(), ...others]);
  expect((await renderer.device.popErrorScope())?.message).toMatch(/submitted too late/);
  await expect(renderer.read()).rejects.toMatchObject({ code: 'nothing-drawn' });
  expect((await capture(renderer)).semanticId[0]).toBe(1);
});

test("destroying a sensor does not spoil the rest of the caller's encoder", async () => {
  const { renderer, queue } = await stage();
  const sensor = renderer.addSensor({ tileSize: [1, 1] });
  const encoder = renderer.device.createCommandEncoder();
  sensor.draw({ encoder });
  renderer.draw({ encoder });
  sensor.destroy();
  queue.submit([encoder.finish()]);
  expect((await renderer.read()).semanticId[0]).toBe(1);
});
