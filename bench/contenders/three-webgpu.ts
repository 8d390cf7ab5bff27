import { Color, RenderTarget, SRGBColorSpace, WebGPURenderer } from 'three/webgpu';
import { atlasSize, background, type Contender, type Task } from './contender.js';
import { createStage } from './three-stage.js';

/** Draws into an sRGB target: on a canvas, this renderer would add a conversion pass to every scene. */
export async function threeWebgpu(task: Task): Promise<Contender> {
  const [width, height] = task.workload.tileSize;
  const [columns, rows] = task.tileCount;
  const size = atlasSize(task);
  const renderer = await new WebGPURenderer({ antialias: false, powerPreference: 'high-performance' }).init();
  if (!('isWebGPUBackend' in renderer.backend)) throw new Error('three.js fell back from WebGPU to WebGL.');
  const target = new RenderTarget(...size, { colorSpace: SRGBColorSpace });
  renderer.setRenderTarget(target);
  renderer.setClearColor(new Color().fromArray(background));
  renderer.autoClear = renderer.info.autoReset = false;
  renderer.shadowMap.enabled = task.shadows ?? false;
  const { simulate, render } = await createStage(task, 'tuned');
  let pixels: Uint8Array = new Uint8Array();
  return {
    simulate,
    submit() {
      renderer.info.reset();
      target.scissorTest = false;
      renderer.clear();
      target.scissorTest = true;
      for (let scene = 0; scene < columns * rows; scene++) {
        target.viewport.set((scene % columns) * width, Math.floor(scene / columns) * height, width, height);
        target.scissor.copy(target.viewport);
        render(renderer, scene);
      }
    },
    async read() {
      pixels = (await renderer.readRenderTargetPixelsAsync(target, 0, 0, ...size)) as Uint8Array;
    },
    atlas: () => pixels,
    counts: () => ({ drawCalls: renderer.info.render.drawCalls, triangles: renderer.info.render.triangles }),
  };
}
