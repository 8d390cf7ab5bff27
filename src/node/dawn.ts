/** Dawn, the WebGPU implementation that the `webgpu` package brings to Node. */
import { messageOf } from '../api/errors.js';
import { refuseDevice } from '../gpu/device.js';

export type Dawn = Pick<typeof import('webgpu'), 'create' | 'globals'>;

export function loadDawn(): Promise<Dawn> {
  return import('webgpu').catch((error) => {
    const message = messageOf(error);
    const remedy = message.includes('GLIBC') ? 'It needs glibc 2.34 and libstdc++ 12.' : 'Run: npm install webgpu';
    return refuseDevice(`Node has no WebGPU of its own, and Dawn cannot be loaded. ${remedy} (${message})`);
  });
}

/** An instance of Dawn whose adapter has `name` in its name, or `undefined` where it finds no such adapter. */
export async function openInstance(dawn: Dawn, name = ''): Promise<GPU | undefined> {
  // Dawn counts multi-draw among its unsafe APIs. The toggle only lets a device ask for it.
  const toggles = process.env.MANYVIEW_MULTI_DRAW === '0' ? [] : ['enable-dawn-features=allow_unsafe_apis'];
  const gpu = dawn.create(name ? [...toggles, `adapter=${name}`] : toggles);
  if (!(await adapterOf(gpu).catch(() => null))) return undefined;

  // Whoever goes on to use `renderer.device` expects GPUBufferUsage and its like, as in a browser.
  for (const [global, value] of Object.entries(dawn.globals)) {
    if (!(global in globalThis)) Object.assign(globalThis, { [global]: value });
  }
  return gpu;
}

export async function adapterOf(gpu: GPU): Promise<GPUAdapter | null> {
  return gpu.requestAdapter({ powerPreference: 'high-performance' });
}

/** The adapters' names, in the order in which Dawn searches them. It lists them only in the error for a wrong name. */
export async function listAdapters(dawn: Dawn): Promise<string[]> {
  const complaint = await adapterOf(dawn.create(['adapter=(none)'])).then(() => '', messageOf);
  return [...complaint.matchAll(/^ \* backend: '\w+', name: '(.*)'$/gm)].map(([, name]) => name);
}
