import { ManyviewError, messageOf } from '../api/errors.js';
import { TextureUsage } from './flags.js';
import { whyNoAdapter, whyNoWebGpu } from './missing-webgpu.js';

/** Dawn's name for the feature in Node, and in Chrome. */
const MULTI_DRAW_FEATURES = ['multi-draw-indirect', 'chromium-experimental-multi-draw-indirect'];

const USEFUL_FEATURES = [
  'texture-compression-bc',
  'texture-compression-etc2',
  'texture-compression-astc',
  'indirect-first-instance',
  ...MULTI_DRAW_FEATURES,
];

const RAISED_LIMITS = [
  'maxTextureDimension2D',
  'maxTextureArrayLayers',
  'maxBufferSize',
  'maxStorageBufferBindingSize',
] as const;

/** A device with all that the adapter has and that the renderer can use. */
export async function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  try {
    return await adapter.requestDevice({
      label: 'manyview',
      requiredFeatures: USEFUL_FEATURES.filter((name) => adapter.features.has(name)) as GPUFeatureName[],
      requiredLimits: Object.fromEntries(RAISED_LIMITS.map((name) => [name, adapter.limits[name]])),
    });
  } catch (error) {
    const message = `The WebGPU adapter (${adapterName(adapter.info)}) gave no device: ${messageOf(error)}`;
    throw new ManyviewError('no-device', message, { cause: error });
  }
}

export async function requestBrowserDevice(): Promise<GPUDevice> {
  const gpu = globalThis.navigator?.gpu ?? refuseDevice(whyNoWebGpu());
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  return adapter ? requestDevice(adapter) : refuseDevice(await whyNoAdapter(gpu));
}

/**
 * Refuses a device in WebGPU's compatibility mode, whose shaders are too restricted. Older implementations do not list
 * the core feature though they have it, so those without it are tried on a texture that only that mode forbids.
 */
export async function assertCoreDevice(device: GPUDevice): Promise<void> {
  if (device.features.has('core-features-and-limits')) return;
  device.pushErrorScope('validation');
  device
    .createTexture({
      size: [1, 1],
      format: 'rgba8unorm',
      viewFormats: ['rgba8unorm-srgb'],
      usage: TextureUsage.TEXTURE_BINDING,
    })
    .destroy();
  if (!(await device.popErrorScope().catch(() => null))) return;
  refuseDevice(
    `The device (${deviceName(device)}) is in compatibility mode, and manyview needs core WebGPU. ` +
      "Request it with requiredFeatures: ['core-features-and-limits'], or pass no device.",
  );
}

export function refuseDevice(message: string): never {
  throw new ManyviewError('no-device', message);
}

/** An adapter's name for messages. Browsers leave most fields empty, and Dawn's description of a GPU names only its driver. */
export function adapterName(info: GPUAdapterInfo | undefined): string {
  const model = info?.isFallbackAdapter && info.description ? [] : [info?.vendor, info?.device || info?.architecture];
  return [...model, info?.description].filter(Boolean).join(' ') || 'unnamed adapter';
}

/** For messages. Deno aborts the process if a device's `adapterInfo` is read once its adapter has been collected. */
export function deviceName(device: GPUDevice): string {
  return 'Deno' in globalThis ? "Deno's adapter" : adapterName(device.adapterInfo);
}

export function hasMultiDraw({ features }: GPUDevice): boolean {
  return features.has('indirect-first-instance') && MULTI_DRAW_FEATURES.some((name) => features.has(name));
}

/** The largest buffer that a shader can see whole. */
export function maxBindableBytes({ limits }: GPUDevice): number {
  return Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize);
}
