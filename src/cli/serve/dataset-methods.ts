import type { SceneDataset } from '../../habitat/index.js';
import type { Renderer } from '../../index.js';
import { type HandleCounter, Handles } from './handles.js';
import { checkScene, type Methods } from './methods.js';
import type { ServedRobots } from './served-robots.js';

export function datasetMethods(renderer: Renderer, counter: HandleCounter, robots: ServedRobots): Methods {
  const datasets = new Handles<SceneDataset>('scene dataset', counter);
  return {
    single: {
      async loadSceneDataset([source, options]) {
        const { loadSceneDataset } = await import('../../habitat/index.js');
        const dataset = await loadSceneDataset(renderer, source, options);
        return { dataset: datasets.add(dataset), scenes: dataset.scenes };
      },
      loadDatasetScene: ([dataset, name]) => datasets.get(dataset).load(name),
    },
    many: {
      async addDatasetScene(calls) {
        const requests = calls.run((scene, handle, name) => {
          checkScene(renderer, scene);
          return { scene, dataset: datasets.get(handle), name };
        });
        const { addDatasetScenes } = await import('../../habitat/dataset.js');
        return (await addDatasetScenes(renderer, requests)).map(({ robots: placed, categories, ...rest }, index) => ({
          ...rest,
          scene: requests[index].scene,
          robots: placed.map((one) => ({ ...robots.describe(one.robot), root: robots.remember(one) })),
          categories: Object.entries(categories),
        }));
      },
    },
  };
}
