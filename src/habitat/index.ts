export { loadSceneDataset } from './dataset.js';
export type { PlacedScene, SceneDataset, SceneDatasetOptions } from './types.js';
