import type { Frame, Renderer, RendererOptions } from 'manyview';
import { atlasSize, background, type Contender, type Task } from './contender.js';
import { createSimulation } from './simulation.js';

/** This build or a baseline, for browsers or for Node. */
export interface Library {
  createRenderer(options: RendererOptions): Promise<Renderer>;
}

export interface Manyview extends Contender {
  renderer: Renderer;
}

/** Object `i` of a scene is its node `i`. Baselines run this program too, so it keeps to the oldest API. */
export async function manyview(library: Library, task: Task, options: RendererOptions = {}): Promise<Manyview> {
  const { workload, tileCount, shading, lodError } = task;
  const { assets, light, tileSize } = workload;
  const renderer = await library.createRenderer({
    tileSize,
    tileCount,
    shading,
    lodError,
    ambient: light.ambient,
    clearColor: background,
    ...options,
  });
  const { scenes, usedAssets, simulate } = createSimulation(task);
  await Promise.all(usedAssets.map((name) => renderer.addFile(assets[name].file, { whole: true, name })));

  const direction = light.towardsLight.map((value) => -value);
  const color = [light.intensity, light.intensity, light.intensity];
  const transformations = scenes.map(({ objects }, scene) => {
    renderer.addLight(scene, { type: 'directional', direction, color, shadow: task.shadows });
    for (const { asset } of objects) renderer.addMeshHierarchy(scene, asset, { color: assets[asset].color });
    return renderer.transformations(scene);
  });

  const projection = options.lens ? null : workload.projection;
  let pixels: Frame | undefined;
  return {
    renderer,
    simulate,
    submit() {
      for (let scene = 0; scene < scenes.length; scene++) {
        transformations[scene].set(scenes[scene].matrices);
        renderer.updateCamera(scene, projection, scenes[scene].view);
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

/** Lays pictures that follow one another out as the task's grid. */
export function tilesToAtlas(tiles: Uint8Array, task: Task): Uint8Array {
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
