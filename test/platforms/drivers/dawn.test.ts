import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { bundledSwiftShader } from '../../../src/node/bundled-software.js';
import { scratchFolder } from '../../cli/support.js';
import { cube, glb } from '../../support/glb.js';
import { capture, ORTHO, placed } from '../../support/gpu.js';
import { describeOnRequest } from '../on-request.js';

const lavapipe = process.env.MANYVIEW_LAVAPIPE;

/** `manyview/node` as a new process would find it, with these drivers and settings. */
async function createWith(drivers: string[], settings: Record<string, string>, options = {}) {
  const files = drivers.join(':');
  const env = { VK_DRIVER_FILES: files, VK_ICD_FILENAMES: files, MANYVIEW_ADAPTER: '', NODEVICE_SELECT: '1' };
  for (const [name, value] of Object.entries({ ...env, ...settings })) vi.stubEnv(name, value);
  vi.resetModules();
  const module = await import('../../../src/node/index.js');
  modules.push(module);
  const renderer = await module.createRenderer({ tileSize: [8, 8], onWarning() {}, ...options });
  onTestFinished(() => renderer.destroy());
  return renderer;
}

// Dawn's instances have to outlive their devices, and each lives as long as the module that made it.
const modules: unknown[] = [];
afterEach(() => vi.unstubAllEnvs());

describeOnRequest('lavapipe', 'Dawn with drivers of the machine', () => {
  const folder = scratchFolder();

  test('multi-draw is on, and draws what the loop draws in fewer calls', async () => {
    const runs = [];
    for (const MANYVIEW_MULTI_DRAW of ['', '0']) {
      const options = { sceneCount: 2, tileSize: [40, 40], outputs: ['color', 'instanceId'], traceAbove: Infinity };
      const renderer = await createWith([lavapipe], { MANYVIEW_MULTI_DRAW }, options);
      for (let i = 0; i < 8; i++) await renderer.addFile(glb(`${i}`, [{ ...cube, color: [i % 2, 1, 0, 1] }]));
      for (const scene of [0, 1]) {
        renderer.updateCamera(scene, ORTHO, placed([0, scene / 10, 0]));
        for (let i = 0; i < 8; i++)
          renderer.addMeshHierarchy(scene, `${i}`, { bake: placed([i / 5 - 0.7, 0, 0], 0.08) });
      }
      runs.push({ frame: await capture(renderer), calls: renderer.stats().drawCalls });
    }
    expect(new Set(runs[0].frame.instanceId).size).toBe(9);
    expect(runs[0].frame).toEqual(runs[1].frame);
    expect(runs[0].calls).toBeLessThan(runs[1].calls / 2);
  });

  test('the warning of a software adapter names the one in use', async () => {
    const onWarning = vi.fn();
    await createWith([lavapipe], {}, { onWarning });
    expect(onWarning.mock.calls).toEqual([
      [{ code: 'software-adapter', message: expect.stringContaining('llvmpipe') }],
    ]);
  });

  test('an index chooses among adapters, and one too high lists them', async () => {
    const drivers = [lavapipe, join(await bundledSwiftShader(), 'vk_swiftshader_icd.json')];
    const vendors = [];
    for (const MANYVIEW_ADAPTER of ['0', '1']) {
      vendors.push((await createWith(drivers, { MANYVIEW_ADAPTER })).device.adapterInfo.vendor);
    }
    expect(vendors.toSorted()).toEqual(['google', 'mesa']);
    const first = vendors[0] === 'mesa' ? 'llvmpipe' : 'SwiftShader';
    await expect(createWith(drivers, { MANYVIEW_ADAPTER: '2' })).rejects.toThrow(`Adapters: 0 is "${first}`);
  });

  test('the second of two identical adapters is refused, and the first is not used in its place', async () => {
    const driver = JSON.parse(await readFile(lavapipe, 'utf8'));
    await copyFile(driver.ICD.library_path, join(folder, 'twin.so'));
    driver.ICD.library_path = join(folder, 'twin.so');
    await writeFile(join(folder, 'twin.json'), JSON.stringify(driver));
    await expect(createWith([lavapipe, join(folder, 'twin.json')], { MANYVIEW_ADAPTER: '1' })).rejects.toThrow(
      /Dawn chooses by name alone.*0 is "llvmpipe.*1 is "llvmpipe/,
    );
  });
});
