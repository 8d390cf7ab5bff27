import { stemOf } from '../../habitat/config/folders.js';
import { loadSceneDataset, type PlacedScene } from '../../habitat/index.js';
import { type Content, counted, type LoadJob } from './content.js';

export async function loadDataset({ renderer, snapshot, scene, onProgress }: LoadJob): Promise<Content> {
  const dataset = await loadSceneDataset(renderer, await snapshot.read({}, onProgress), {
    files: JSON.parse(await (await snapshot.read({ listing: snapshot.scene ?? '' })).text()),
    resolve: (side) => snapshot.read({ side }, onProgress),
    missingAssets: 'placeholder',
    missingImages: 'warn',
    // The viewer's own lights stay, so that its shading and shadow switches work alike for every file.
    lights: false,
  });
  const name = snapshot.scene || (dataset.scenes[0] ?? '');
  const remove = (from: number, { stage, objects, robots }: PlacedScene): void => {
    for (const node of [stage, ...objects.map(({ node }) => node)]) renderer.removeNode(from, node);
    for (const robot of robots) robot.remove();
  };
  const sample = await dataset.add(scene, name);
  remove(scene, sample);

  const shown = dataset.scenes.includes(stemOf(name)) ? stemOf(name) : name;
  const { objects, robots, bounds } = sample;
  return {
    summary: [counted(objects.length, 'object'), ...(robots.length > 0 ? [`${robots.length} articulated`] : [])].join(
      ' · ',
    ),
    bounds,
    scenes: { names: [...new Set([...dataset.scenes, shown])], shown },
    async place(into) {
      const placed = await dataset.add(into, name);
      return { close: () => remove(into, placed) };
    },
    unload() {
      for (const robot of new Set(robots.map(({ robot }) => robot))) robot.unload();
    },
  };
}
