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
        // All files are read first, so that a missing one leaves every scene as it was.
        for (const { dataset, name } of requests) await dataset.load(name);
        const results = [];
        for (const { scene, dataset, name } of requests) {
          const { robots: placed, categories, ...rest } = await dataset.add(scene, name);
          const described = placed.map((one) => ({ ...robots.describe(one.robot), root: robots.remember(one) }));
          results.push({ ...rest, scene, robots: described, categories: Object.entries(categories) });
        }
        return results;
      },
    },
  };
}
