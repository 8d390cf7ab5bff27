/** Puts Dawn on the SwiftShader that npm installed. */
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { bundledSwiftShader, dawnBesideSwiftShader } from './bundled-software.js';
import { type Dawn, openInstance } from './dawn.js';

const RTLD_NODELETE = 0x1000;

/** The settings by which Vulkan's loader is told of a driver, new and old. */
export const DRIVER_VARIABLES = ['VK_DRIVER_FILES', 'VK_ICD_FILENAMES'];

export async function openSoftwareInstance(dawn: Dawn): Promise<GPU | undefined> {
  // In a worker, and in a sandbox such as Jest's, `process.env` is a copy that native code never sees.
  const ownsEnvironment = isMainThread && process.env === runInThisContext('process.env');
  return (ownsEnvironment && (await throughLoader(dawn))) || withoutLoader();
}

async function throughLoader(dawn: Dawn): Promise<GPU | undefined> {
  const folder = await bundledSwiftShader();
  if (!folder) return undefined;
  try {
    process.dlopen({ exports: {} }, join(folder, 'libvulkan.so.1'), constants.dlopen.RTLD_NOW | RTLD_NODELETE);
  } catch {
    // The loader is no Node addon, so this always throws. But it stays loaded, for a machine that has none.
  }
  const before = DRIVER_VARIABLES.map((name) => process.env[name]);
  for (const name of DRIVER_VARIABLES) process.env[name] = join(folder, 'vk_swiftshader_icd.json');
  try {
    return await openInstance(dawn);
  } finally {
    // Child processes must find the machine's own drivers.
    for (const [i, name] of DRIVER_VARIABLES.entries()) {
      if (before[i] === undefined) delete process.env[name];
      else process.env[name] = before[i];
    }
  }
}

/** Needs no setting, but loads a second copy of Dawn, whose classes are not those of the `webgpu` package. */
async function withoutLoader(): Promise<GPU | undefined> {
  const addon = await dawnBesideSwiftShader();
  return addon ? openInstance(createRequire(import.meta.url)(addon) as Dawn) : undefined;
}
