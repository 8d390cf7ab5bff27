import { loadSceneDataset } from '../../src/habitat/index.js';
import { studio } from '../replay/studio.js';
import { folderWith } from '../support/folder.js';
import { CONFIG } from './datasets.js';

/** Opens a dataset from a folder of these files, in a renderer that can measure scene 0. */
export async function opened(files: Record<string, string | object>, options = {}, rendererOptions = {}) {
  const [at, tools] = [await folderWith(files), await studio(rendererOptions)];
  return { ...tools, at, dataset: await loadSceneDataset(tools.renderer, at(CONFIG), options) };
}

/** The same, with the scene `room` added. */
export async function shown(files: Record<string, string | object>, options = {}, rendererOptions = {}) {
  const tools = await opened(files, options, rendererOptions);
  return { ...tools, placed: await tools.dataset.add(0, 'room') };
}
