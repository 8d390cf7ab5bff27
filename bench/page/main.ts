import type { Contender, Task } from '../contenders/contender.js';
import type { Library } from '../contenders/manyview.js';
import { drawFrames, type Timing, takeTurn, warmUp } from '../contenders/turn.js';
import { describeAdapter } from '../support/adapter.js';
import { resolveWorkload } from '../workloads/resolve.js';
import { type ContenderName, isThreeWebgl, type Job, type LoadJob, threeStyles } from './job.js';

// Everything is imported late, so that a page holds only the code of its own contender.
function importLibrary(name: ContenderName): Promise<Library> {
  return name === 'baseline' ? import('manyview-baseline') : import('manyview');
}

async function createContender(name: ContenderName, task: Task): Promise<Contender> {
  if (isThreeWebgl(name)) return (await import('../contenders/three-webgl.js')).threeWebgl(task, threeStyles[name]);
  if (name === 'three-webgpu') return (await import('../contenders/three-webgpu.js')).threeWebgpu(task);
  if (name === 'floor') return (await import('../contenders/floor.js')).floor(task);
  return (await import('../contenders/manyview.js')).manyview(await importLibrary(name), task);
}

function toBase64(bytes: Uint8Array): Promise<string> {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(',')[1]);
    reader.readAsDataURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  });
}

let contender: Contender;

const bench = {
  /** Names the devices behind both APIs, so that a reader can see that they are the same. */
  async adapter(): Promise<string> {
    const adapter = await navigator.gpu?.requestAdapter({ powerPreference: 'high-performance' });
    const gl = new OffscreenCanvas(1, 1).getContext('webgl2', { powerPreference: 'high-performance' });
    if (!adapter || !gl) throw new Error('The browser needs both WebGPU and WebGL 2.');
    const webgl = gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
    gl.getExtension('WEBGL_lose_context')?.loseContext();
    return `${describeAdapter(adapter.info)}; WebGL on ${webgl}`;
  },
  async start(name: ContenderName, job: Job): Promise<void> {
    contender = await createContender(name, { ...job, workload: await resolveWorkload(job.workload, job.folders) });
  },
  warmUp: (firstFrame: Timing): Promise<void> => warmUp(contender, firstFrame),
  turn: (round: number): Promise<Timing> => takeTurn(contender, round),
  draw: (first: number, count: number): Promise<Timing> => drawFrames(contender, first, count),
  /** The picture and the counts of the last frame. */
  async picture(): Promise<{ base64: string; drawCalls: number; triangles: number }> {
    const { drawCalls, triangles } = contender.counts();
    return { base64: await toBase64(contender.atlas()), drawCalls, triangles };
  },
  /** `marks` are the milliseconds at which the code, the device, the file and the pixels were there. */
  async load(name: ContenderName, job: LoadJob): Promise<{ marks: number[]; base64: string }> {
    const start = performance.now();
    const marks: number[] = [];
    const mark = (): number => marks.push(performance.now() - start);
    let pixels: Uint8Array;
    if (name === 'three') {
      pixels = await (await import('../contenders/three-load.js')).firstFrame(job, mark);
    } else {
      const [{ firstFrame }, library] = await Promise.all([
        import('../contenders/manyview-load.js'),
        importLibrary(name),
      ]);
      pixels = await firstFrame(library, job, mark);
    }
    return { marks, base64: await toBase64(pixels) };
  },
};

declare global {
  interface Window {
    bench: typeof bench;
  }
}
window.bench = bench;
