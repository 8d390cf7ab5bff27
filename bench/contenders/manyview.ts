import type { Frame, Renderer, RendererOptions } from 'manyview';
import { atlasSize, background, type Contender, layOut, type Task } from './contender.js';

/** This build or a baseline, for browsers or for Node. */
export interface Library {
  createRenderer(options: RendererOptions): Promise<Renderer>;
}

export interface Manyview extends Contender {
  renderer: Renderer;
}

export async function manyview(library: Library, task: Task, options: RendererOptions = {}): Promise<Manyview> {
  const { set, workload, tileCount, shading, lodError } = task;
  const { light, pose, projection } = set;
  const renderer = await library.createRenderer({
    tileSize: workload.tileSize,
    tileCount,
    shading,
    lodError,
    ambient: light.ambient,
    clearColor: background,
    ...options,
  });
  const { scenes, used } = layOut(task);
  await Promise.all(used.map((name) => renderer.addFile(task.files[name], { whole: true, name })));

  const direction = light.towardsLight.map((value) => -value);
  const color = [light.intensity, light.intensity, light.intensity];
  const matrix = new Float32Array(16);
  const movers = scenes.map((objects, scene) => {
    renderer.addLight(scene, { type: 'directional', direction, color, shadow: task.shadows });
    const placed = objects.map((object) => {
      const node = renderer.addMeshHierarchy(scene, object.asset);
      pose(object, 0, matrix);
      renderer.setTransformation(scene, node, matrix);
      return { object, at: node * 16 };
    });
    return placed.filter(({ object }) => object.moving);
  });
  const transformations = scenes.map((_, scene) => renderer.transformations(scene));

  let pixels: Frame | undefined;
  return {
    renderer,
    submit(frame) {
      for (let scene = 0; scene < scenes.length; scene++) {
        for (const { object, at } of movers[scene]) pose(object, frame, transformations[scene], at);
        workload.view(scene, frame, matrix);
        renderer.updateCamera(scene, projection, matrix);
      }
      renderer.draw();
    },
    async read() {
      pixels = await renderer.read(pixels);
    },
    atlas: () => tilesToAtlas(pixels?.color ?? new Uint8Array(), task),
    counts: () => renderer.stats(),
  };
}

function tilesToAtlas(tiles: Uint8Array, task: Task): Uint8Array {
  const [width, height] = task.workload.tileSize;
  const [columns] = task.tileCount;
  const [atlasWidth] = atlasSize(task);
  const atlas = new Uint8Array(tiles.length);
  for (let line = 0; line < tiles.length / (width * 4); line++) {
    const scene = Math.floor(line / height);
    const y = Math.floor(scene / columns) * height + (line % height);
    atlas.set(
      tiles.subarray(line * width * 4, (line + 1) * width * 4),
      (y * atlasWidth + (scene % columns) * width) * 4,
    );
  }
  return atlas;
}
