import { Color, WebGLRenderer } from 'three';
import { atlasSize, background, type Contender, type Task } from './contender.js';
import { createStage, type Style } from './three-stage.js';

export interface WebglCanvas {
  renderer: WebGLRenderer;
  read(): Promise<void>;
  atlas(): Uint8Array;
}

/** A canvas that is never shown, so nothing is composited. */
export function createWebglCanvas(width: number, height: number): WebglCanvas {
  const canvas = new OffscreenCanvas(width, height);
  const renderer = new WebGLRenderer({ canvas, antialias: false, powerPreference: 'high-performance' });
  renderer.debug.checkShaderErrors = false;
  renderer.setClearColor(new Color().fromArray(background));
  const gl = renderer.getContext();
  const pixels = new Uint8Array(width * height * 4);
  return {
    renderer,
    read: async () => gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels),
    atlas() {
      const upright = new Uint8Array(pixels.length);
      const line = width * 4;
      for (let y = 0; y < height; y++) upright.set(pixels.subarray(y * line, (y + 1) * line), (height - 1 - y) * line);
      return upright;
    },
  };
}

/** One clear, a scissor per scene and one readback. */
export async function threeWebgl(task: Task, style: Style): Promise<Contender> {
  const [width, height] = task.workload.tileSize;
  const [columns, rows] = task.tileCount;
  const { renderer, read, atlas } = createWebglCanvas(...atlasSize(task));
  renderer.autoClear = renderer.info.autoReset = false;
  renderer.shadowMap.enabled = task.shadows ?? false;
  const stage = await createStage(task, style);
  return {
    submit(frame) {
      renderer.info.reset();
      renderer.setScissorTest(false);
      renderer.clear(true, true, false);
      renderer.setScissorTest(true);
      for (let scene = 0; scene < columns * rows; scene++) {
        const x = (scene % columns) * width;
        const y = (rows - 1 - Math.floor(scene / columns)) * height;
        renderer.setViewport(x, y, width, height);
        renderer.setScissor(x, y, width, height);
        stage(renderer, scene, frame);
      }
    },
    read,
    atlas,
    counts: () => ({ drawCalls: renderer.info.render.calls, triangles: renderer.info.render.triangles }),
  };
}
