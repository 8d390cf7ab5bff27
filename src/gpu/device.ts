import { ManyviewError, messageOf } from '../api/errors.js';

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
    throw new ManyviewError('no-device', `The WebGPU adapter gave no device: ${messageOf(error)}`, { cause: error });
  }
}

export async function requestBrowserDevice(): Promise<GPUDevice> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu) throw new ManyviewError('no-device', whyNoWebGpu());
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (adapter) return requestDevice(adapter);
  throw new ManyviewError(
    'no-device',
    'This browser has WebGPU but offers no adapter: the GPU is absent, blocklisted or turned off. ' +
      'See chrome://gpu, or use launchBrowser of manyview/testing, which falls back to software.',
  );
}

function whyNoWebGpu(): string {
  if (globalThis.isSecureContext === undefined) {
    return 'There is no navigator.gpu here. In Node, import from "manyview/node", or pass a device.';
  }
  return globalThis.isSecureContext
    ? 'This browser has no WebGPU (navigator.gpu is missing). Use a current Chrome, Edge, Firefox or Safari.'
    : 'WebGPU needs a secure context. Serve the page from localhost or over HTTPS.';
}

export function hasMultiDraw({ features }: GPUDevice): boolean {
  return features.has('indirect-first-instance') && MULTI_DRAW_FEATURES.some((name) => features.has(name));
}

/** Older browsers do not say. */
export function isSoftware(device: GPUDevice): boolean {
  return device.adapterInfo?.isFallbackAdapter === true;
}

/** The largest buffer that a shader can see whole. */
export function maxBindableBytes({ limits }: GPUDevice): number {
  return Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize);
}
