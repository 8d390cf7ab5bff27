import type { Contender, Task } from '../contenders/contender.js';
import type { Library } from '../contenders/manyview.js';
import { drawFrames, type Turn, takeTurn, warmUp } from '../contenders/turn.js';
import { describeAdapter } from '../support/adapter.js';
import { buildingSet } from '../workloads/building.js';
import { standInSet } from '../workloads/stand-in.js';
import type { WorkloadSet } from '../workloads/types.js';
import type { ContenderName, Job, LoadJob } from './job.js';

const threeStyles = { three: 'tuned', 'three-plain': 'plain', 'three-merged': 'merged' } as const;

// Everything is imported late, so that a page holds only the code of its own contender.
function importLibrary(name: ContenderName): Promise<Library> {
  return name === 'baseline' ? import('manyview-baseline') : import('manyview');
}

async function createContender(name: ContenderName, task: Task): Promise<Contender> {
  switch (name) {
    case 'manyview':
    case 'baseline':
      return (await import('../contenders/manyview.js')).manyview(await importLibrary(name), task);
    case 'three':
    case 'three-plain':
    case 'three-merged':
      return (await import('../contenders/three-webgl.js')).threeWebgl(task, threeStyles[name]);
    case 'three-webgpu':
      return (await import('../contenders/three-webgpu.js')).threeWebgpu(task);
    case 'floor':
      return (await import('../contenders/floor.js')).floor(task);
  }
}

async function importSet({ module, workload }: Job): Promise<WorkloadSet> {
  if (module) return import(/* @vite-ignore */ module);
  return workload === 'building' ? buildingSet : standInSet;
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
    const set = await importSet(job);
    contender = await createContender(name, { ...job, set, workload: set.workloads[job.workload] });
  },
  warmUp: (): Promise<void> => warmUp(contender),
  turn: (round: number): Promise<Turn> => takeTurn(contender, round),
  draw: (first: number, count: number): Promise<Turn> => drawFrames(contender, first, count, 0),
  /** Of the last frame. */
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
