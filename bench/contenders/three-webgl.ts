import { atlasSize, type Contender, type Task } from './contender.js';
import { createWebglCanvas } from './three-canvas.js';
import { createStage, type Style } from './three-stage.js';

/** One clear, a scissor per scene and one readback. */
export async function threeWebgl(task: Task, style: Style): Promise<Contender> {
  const [width, height] = task.workload.tileSize;
  const [columns, rows] = task.tileCount;
  const { renderer, read, atlas } = createWebglCanvas(...atlasSize(task));
  renderer.autoClear = renderer.info.autoReset = false;
  renderer.shadowMap.enabled = task.shadows ?? false;
  const { simulate, render } = await createStage(task, style);
  return {
    simulate,
    submit() {
      renderer.info.reset();
      renderer.setScissorTest(false);
      renderer.clear(true, true, false);
      renderer.setScissorTest(true);
      for (let scene = 0; scene < columns * rows; scene++) {
        const x = (scene % columns) * width;
        const y = (rows - 1 - Math.floor(scene / columns)) * height;
        renderer.setViewport(x, y, width, height);
        renderer.setScissor(x, y, width, height);
        render(renderer, scene);
      }
    },
    read,
    atlas,
    counts: () => ({ drawCalls: renderer.info.render.calls, triangles: renderer.info.render.triangles }),
  };
}
