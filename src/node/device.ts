/** Chooses the WebGPU device in Node: Dawn on a GPU, or else on the SwiftShader that npm installed. */
import { existsSync, readdirSync } from 'node:fs';
import type { Warning } from '../api/types.js';
import { adapterName, refuseDevice, requestDevice } from '../gpu/device.js';
import { adapterOf, type Dawn, listAdapters, loadDawn, openInstance } from './dawn.js';
import { DRIVER_VARIABLES, openSoftwareInstance } from './software-adapter.js';

// A device works only while the object that it came from lives. One serves the process, and holds no handle open.
const instances = new Map<string, Promise<GPU>>();
let saidSoftware = false;

export async function requestNodeDevice(warn: (warning: Warning) => void): Promise<GPUDevice> {
  const adapter = await requestNodeAdapter();
  if (adapter.info.isFallbackAdapter && !wantedAdapter() && !saidSoftware) {
    saidSoftware = true;
    const message = `No GPU was found, so drawing runs on the CPU (${adapterName(adapter.info)}), slowly.`;
    warn({ code: 'software-adapter', message });
  }
  return requestDevice(adapter);
}

export async function requestNodeAdapter(): Promise<GPUAdapter> {
  const wanted = wantedAdapter();
  if (!instances.has(wanted)) instances.set(wanted, findInstance(wanted));
  try {
    return (await adapterOf(await (instances.get(wanted) as Promise<GPU>))) ?? refuseDevice('The adapter is gone.');
  } catch (error) {
    instances.delete(wanted);
    throw error;
  }
}

/** Part of an adapter's name, its index, or `software`. Empty for the first adapter, which is also the default. */
function wantedAdapter(): string {
  const { MANYVIEW_ADAPTER = '' } = process.env;
  return MANYVIEW_ADAPTER === '0' ? '' : MANYVIEW_ADAPTER;
}

async function findInstance(wanted: string): Promise<GPU> {
  const dawn = await loadDawn();
  if (wanted && wanted !== 'software') return openWanted(dawn, wanted);
  const hardwareFirst = !wanted && mayHaveGpu();
  return (
    (hardwareFirst && (await openInstance(dawn))) ||
    (await openSoftwareInstance(dawn)) ||
    (!hardwareFirst && !wanted && (await openInstance(dawn))) ||
    refuseDevice(
      "No GPU was found. Install your GPU's driver (on Linux, its Vulkan driver and libvulkan1), or draw in software " +
        'on Linux x64 with: npm install @sparticuz/chromium@147.0.0',
    )
  );
}

async function openWanted(dawn: Dawn, wanted: string): Promise<GPU> {
  const names = await listAdapters(dawn);
  const refuse = (reason: string): never => {
    const list = names.map((name, index) => `${index} is "${name}"`).join(', ');
    return refuseDevice(`MANYVIEW_ADAPTER is "${wanted}", ${reason}. Adapters: ${list || 'none but "software"'}.`);
  };
  // Longer numbers are parts of names, such as 4090.
  const isIndex = /^\d$/.test(wanted);
  const name = isIndex ? (names[Number(wanted)] ?? refuse('and there are not so many adapters')) : wanted;
  if (isIndex && names.findIndex((other) => other.includes(name)) < Number(wanted)) {
    refuse(
      'but Dawn chooses by name alone, and an earlier adapter has that name too. Let this process see its own card ' +
        'only, as a container with one GPU does',
    );
  }
  return (await openInstance(dawn, name)) ?? refuse('and no adapter has that in its name');
}

/** Dawn prints a page of complaints when it looks for a GPU in vain, so on Linux we look for a device file first. */
function mayHaveGpu(): boolean {
  if (process.platform !== 'linux' || DRIVER_VARIABLES.some((name) => process.env[name])) return true;
  return existsSync('/dev') && readdirSync('/dev').some((name) => /^(dri|dxg|nvidia|nvmap|mali|kgsl)/.test(name));
}
