import { describeAdapter } from '../support/adapter.js';

// A device lives only as long as the instance that it came from.
const instances: GPU[] = [];

/** Dawn's null backend validates every call and draws nothing. Returns no device where multi-draw is not offered. */
export async function nullDevice(multiDraw: boolean): Promise<GPUDevice | undefined> {
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals);
  const gpu = create(['backend=null', 'enable-dawn-features=allow_unsafe_apis']);
  instances.push(gpu);
  const adapter = await gpu.requestAdapter();
  if (!adapter) throw new Error('This build of the webgpu package has no null backend.');

  const offered = [...adapter.features] as GPUFeatureName[];
  const multiDrawFeature = offered.find((feature) => feature.endsWith('multi-draw-indirect'));
  if (multiDraw && !multiDrawFeature) return undefined;
  const requiredFeatures: GPUFeatureName[] = offered.filter((feature) => feature === 'indirect-first-instance');
  if (multiDraw && multiDrawFeature) requiredFeatures.push(multiDrawFeature);
  const device = await adapter.requestDevice({ requiredFeatures });
  // Nothing is drawn, so a refused command would otherwise pass for a fast one.
  device.addEventListener('uncapturederror', ({ error }) => {
    console.error(`The null backend refused a call: ${error.message}`);
    process.exit(2);
  });
  return device;
}

export function adapterOf(device: GPUDevice): string {
  return `${describeAdapter(device.adapterInfo)}, through Dawn`;
}
