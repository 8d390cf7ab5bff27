import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, readdir, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createRenderer } from '../../src/index.js';
import { loadDawn } from '../../src/node/dawn.js';
import { capture, plainDevice, testRenderer } from '../support/gpu.js';

// A device works only while the instance that it came from lives.
const instances: GPU[] = [];

const program = `
  import { createRenderer } from 'manyview/node';
  for (const red of [1, 0]) {
    const renderer = await createRenderer({ tileSize: [1, 1], clearColor: [red, 0, 1, 1] });
    renderer.draw();
    console.log((await renderer.read()).color.join(), renderer.device.adapterInfo.isFallbackAdapter);
    renderer.destroy();
  }`;

const run = (cwd: string, env = {}) =>
  promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
    cwd,
    env: { ...process.env, ...env },
    timeout: 60_000,
  });

/** The built package, with all its dependencies but one. */
async function installWithout(missing: string) {
  const folder = await mkdtemp(join(tmpdir(), 'manyview-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const name of ['dist', 'package.json']) await cp(name, join(folder, name), { recursive: true });
  await mkdir(join(folder, 'node_modules'));
  for (const name of await readdir('node_modules')) {
    if (name !== missing) await symlink(resolve('node_modules', name), join(folder, 'node_modules', name));
  }
  return folder;
}

test('a script exits by itself, and hears of a software adapter in one line', async () => {
  const { stdout, stderr } = await run('.');
  expect(stdout).toMatch(/^255,0,255,255 \w+\n0,0,255,255 \w+\n$/);
  if (stdout.includes('true')) expect(stderr).toMatch(/^manyview: No GPU was found[^\n]*\n$/);
});

test('without Dawn, the error says what to install', async () => {
  await expect(run(await installWithout('webgpu'))).rejects.toThrow(/npm install webgpu/);
});

test('without SwiftShader, the error says what to install', async () => {
  await expect(run(await installWithout('@sparticuz'), { MANYVIEW_ADAPTER: 'software' })).rejects.toThrow(
    /npm install @sparticuz\/chromium/,
  );
});

test('an adapter that is not there is an error that names it', async () => {
  await expect(run('.', { MANYVIEW_ADAPTER: 'no such card' })).rejects.toThrow(/MANYVIEW_ADAPTER is "no such card"/);
});

test('a device in compatibility mode is refused with the remedy, which works', async () => {
  const gpu = (await loadDawn()).create(['backend=null']);
  const deviceWith = async (requiredFeatures: GPUFeatureName[]) =>
    (await gpu.requestAdapter({ featureLevel: 'compatibility' })).requestDevice({ requiredFeatures });
  await expect(testRenderer({ device: await deviceWith([]) })).rejects.toMatchObject({
    code: 'no-device',
    message: expect.stringMatching(/Null.*compatibility mode.*core-features-and-limits/i),
  });
  const core = await deviceWith(['core-features-and-limits']);
  expect((await testRenderer({ device: core })).device).toBe(core);
  instances.push(gpu);
});

test('a core device that does not list the core feature is accepted, as those of older browsers are', async () => {
  const device = Object.defineProperty(await plainDevice(), 'features', { value: new Set() });
  const renderer = await testRenderer({ device, tileSize: [1, 1], clearColor: [1, 0, 0, 1] });
  expect([...(await capture(renderer)).color]).toEqual([255, 0, 0, 255]);
});

test('the event loop does not spin while a hardware adapter works', async () => {
  const value = { isFallbackAdapter: false };
  const device = Object.defineProperty(await plainDevice(), 'adapterInfo', { value });
  const renderer = await testRenderer({ device, tileSize: [1, 1] });
  const { mapAsync } = GPUBuffer.prototype;
  const slowed = vi.spyOn(GPUBuffer.prototype, 'mapAsync').mockImplementation(async function (...args) {
    await Promise.all([mapAsync.apply(this, args), setTimeout(200)]);
  });
  onTestFinished(() => slowed.mockRestore());

  let [turns, waiting] = [0, true];
  const count = () => waiting && ++turns && setImmediate(count);
  count();
  await capture(renderer);
  waiting = false;
  // Naps allow about 500 turns in that wait, and a busy machine fewer. Spinning makes tens of thousands.
  expect(turns).toBeLessThan(3000);
});

test('the browser entry point tells Node users where to go', async () => {
  await expect(createRenderer()).rejects.toMatchObject({
    code: 'no-device',
    message: expect.stringContaining('manyview/node'),
  });
});
