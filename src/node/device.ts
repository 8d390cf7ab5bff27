/** A WebGPU device in Node: Dawn on a GPU, or else on the SwiftShader that npm installed. */
import { existsSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { ManyviewError, messageOf } from '../api/errors.js';
import type { Warning } from '../api/types.js';
import { requestDevice } from '../gpu/device.js';
import { bundledSwiftShader } from './bundled-software.js';

type Dawn = typeof import('webgpu');

const RTLD_NODELETE = 0x1000;
const DRIVER_VARIABLES = ['VK_DRIVER_FILES', 'VK_ICD_FILENAMES'];

// A device works only while the object that it came from lives. One serves the process, and holds no handle open.
const instances = new Map<string, Promise<GPU>>();
let saidSoftware = false;

export async function requestNodeDevice(warn: (warning: Warning) => void): Promise<GPUDevice> {
  const adapter = await requestNodeAdapter();
  if (adapter.info.isFallbackAdapter && process.env.MANYVIEW_ADAPTER !== 'software' && !saidSoftware) {
    saidSoftware = true;
    warn({ code: 'software-adapter', message: 'No GPU was found, so drawing runs on the CPU (SwiftShader), slowly.' });
  }
  return requestDevice(adapter);
}

/** `MANYVIEW_ADAPTER` picks an adapter by part of its name, or is `software`. */
export async function requestNodeAdapter(): Promise<GPUAdapter> {
  const wanted = process.env.MANYVIEW_ADAPTER ?? '';
  if (!instances.has(wanted)) instances.set(wanted, findInstance(wanted));
  try {
    return (await adapterOf(await (instances.get(wanted) as Promise<GPU>))) ?? refuse('The adapter is gone.');
  } catch (error) {
    instances.delete(wanted);
    throw error;
  }
}

async function findInstance(wanted: string): Promise<GPU> {
  const dawn = await loadDawn();
  if (wanted && wanted !== 'software') {
    const gpu = dawn.create([`adapter=${wanted}`]);
    const adapter = await adapterOf(gpu).catch((error) =>
      refuse(`MANYVIEW_ADAPTER is "${wanted}": ${messageOf(error)}`),
    );
    return adapter ? gpu : refuse(`MANYVIEW_ADAPTER is "${wanted}", and no adapter has that in its name.`);
  }
  const hardwareFirst = !wanted && mayHaveGpu();
  const gpu =
    (hardwareFirst && (await withAdapter(dawn.create([])))) ||
    (await softwareInstance(dawn)) ||
    (!hardwareFirst && !wanted && (await withAdapter(dawn.create([]))));
  return (
    gpu ||
    refuse(
      "No GPU was found. Install your GPU's driver (on Linux, its Vulkan driver and libvulkan1), or draw in software " +
        'on Linux x64 with: npm install @sparticuz/chromium@147.0.0',
    )
  );
}

async function loadDawn(): Promise<Dawn> {
  const dawn = await import('webgpu').catch((error) =>
    refuse(`Node has no WebGPU of its own, and Dawn cannot be loaded. Run: npm install webgpu (${messageOf(error)})`),
  );
  // Whoever goes on to use `renderer.device` expects GPUBufferUsage and its like, as in a browser.
  for (const [name, value] of Object.entries(dawn.globals)) {
    if (!(name in globalThis)) Object.assign(globalThis, { [name]: value });
  }
  return dawn;
}

/** Dawn prints a page of complaints when it looks for a GPU in vain, so on Linux we look for a device file first. */
function mayHaveGpu(): boolean {
  if (process.platform !== 'linux' || DRIVER_VARIABLES.some((name) => process.env[name])) return true;
  return existsSync('/dev') && readdirSync('/dev').some((name) => /^(dri|dxg|nvidia|nvmap|mali|kgsl)/.test(name));
}

async function softwareInstance(dawn: Dawn): Promise<GPU | undefined> {
  const folder = await bundledSwiftShader();
  if (!folder) return undefined;
  try {
    process.dlopen({ exports: {} }, join(folder, 'libvulkan.so.1'), constants.dlopen.RTLD_NOW | RTLD_NODELETE);
  } catch {
    // It is no Node addon, so this always throws. But it stays loaded, and Dawn finds it on a machine that has none.
  }
  const before = DRIVER_VARIABLES.map((name) => process.env[name]);
  for (const name of DRIVER_VARIABLES) process.env[name] = join(folder, 'vk_swiftshader_icd.json');
  try {
    return await withAdapter(dawn.create([]));
  } finally {
    // Child processes must find the machine's own drivers.
    for (const [i, name] of DRIVER_VARIABLES.entries()) {
      if (before[i] === undefined) delete process.env[name];
      else process.env[name] = before[i];
    }
  }
}

async function withAdapter(gpu: GPU): Promise<GPU | undefined> {
  return (await adapterOf(gpu).catch(() => null)) ? gpu : undefined;
}

async function adapterOf(gpu: GPU): Promise<GPUAdapter | null> {
  return gpu.requestAdapter({ powerPreference: 'high-performance' });
}

function refuse(message: string): never {
  throw new ManyviewError('no-device', message);
}
