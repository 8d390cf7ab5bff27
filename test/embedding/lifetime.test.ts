import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';

const site = useBrowser();

/** Keeps a set of the devices, buffers and textures that were made and not destroyed. */
const track = `window.live = new Set();
  window.made = 0;
  const wrap = (type, method, after) => {
    const original = type.prototype[method];
    type.prototype[method] = function (...args) { return after(original.apply(this, args), this); };
  };
  const add = (object) => (made++, live.add(object), object);
  wrap(GPUAdapter, 'requestDevice', (promise) => promise.then(add));
  wrap(GPUDevice, 'createBuffer', add);
  wrap(GPUDevice, 'createTexture', add);
  for (const type of [GPUDevice, GPUBuffer, GPUTexture]) wrap(type, 'destroy', (_, object) => void live.delete(object));`;

test.each([
  { name: "the caller's device", cycles: 50, device: 'await (await navigator.gpu.requestAdapter()).requestDevice()' },
  // Each new device compiles its pipelines again, which is slow in software.
  { name: 'devices of their own', cycles: 5, device: 'undefined' },
])('$cycles renderers on $name leave nothing behind', async ({ cycles, device }) => {
  const page = await site.open();
  await page.evaluate(`(async () => {
    const { threeScenes, newCanvas } = await import('/test/embedding/scenes.ts');
    const canvas = newCanvas(80, 40);
    window.device = ${device};
    ${track}
    window.gone = [];
    for (let cycle = 0; cycle < ${cycles}; cycle++) {
      const renderer = await threeScenes({ device });
      renderer.present(canvas);
      await renderer.read();
      gone.push(new WeakRef(renderer), new WeakRef(renderer.transformations(0).buffer));
      renderer.destroy();
    }
  })()`);
  expect(await page.evaluate('made')).toBeGreaterThan(cycles);
  expect(await page.evaluate('[...live].map((object) => object.label)')).toEqual([]);

  const session = await page.createCDPSession();
  await session.send('HeapProfiler.collectGarbage');
  // The canvas still holds the last device, if that was the renderer's own.
  expect(await page.evaluate('gone.slice(0, -2).filter((reference) => reference.deref()).length')).toBe(0);
  expect(page.errors).toEqual([]);
  await page.close();
});

test.each([
  ['a browser without it', 'delete Navigator.prototype.gpu', /no WebGPU|not support|lacks/i],
  [
    'an insecure page',
    `delete Navigator.prototype.gpu; Object.defineProperty(window, 'isSecureContext', { value: false })`,
    /HTTPS/,
  ],
  ['no adapter', 'GPU.prototype.requestAdapter = async () => null', /adapter/],
])('without WebGPU the error says why: %s', async (_, sabotage, reason) => {
  const page = await site.open();
  await page.evaluate(`${sabotage}; 0`);
  const error = await page.evaluate(`import('/src/index.ts').then(({ createRenderer }) => createRenderer())
    .catch(({ name, code, message }) => ({ name, code, message }))`);
  expect(error).toEqual({ name: 'ManyviewError', code: 'no-device', message: expect.stringMatching(reason) });
  await page.close();
});

test('a page whose policy forbids WebAssembly is told what to allow', async () => {
  const page = await site.open();
  const error = await page.evaluate(`(async () => {
    const { createRenderer } = await import('/src/index.ts');
    const policy = { httpEquiv: 'Content-Security-Policy', content: "script-src 'self'" };
    document.head.append(Object.assign(document.createElement('meta'), policy));
    return createRenderer().catch(({ code, message }) => ({ code, message }));
  })()`);
  expect(error).toEqual({ code: 'no-device', message: expect.stringContaining("allow 'wasm-unsafe-eval'") });
  await page.close();
});
