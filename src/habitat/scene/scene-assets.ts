import type { FileOptions, Renderer } from '../../api/types.js';
import { loadRobot } from '../../robots/index.js';
import type { Robot } from '../../robots/types.js';
import type { AssetFolder } from '../common/asset-folder.js';
import { isNotFound, type MissingAssets, missingError, missingWarning } from '../common/missing-assets.js';
import { mapParallel, once } from '../common/parallel.js';
import { modelsOf, type ScenePlan, urdfsOf } from '../config/plan.js';

/** What the renderer holds of one scene. A file that is missing has no entry. */
export interface SceneAssets {
  /** Template names, by path. */
  models: Map<string, string>;
  robots: Map<string, Robot>;
  semanticMesh?: string;
  /** The template that stands in for missing files, if one does. */
  placeholder?: string;
}

export interface LoaderOptions extends Pick<FileOptions, 'missingImages'> {
  missingAssets: MissingAssets;
}

const REMEDY = "Complete the dataset, or set missingAssets to 'skip' or 'placeholder'.";

/** Reads the models and robots of a dataset's scenes, each once. */
export class AssetLoader {
  private readonly robots = new Map<string, Promise<Robot>>();

  constructor(
    private readonly renderer: Renderer,
    private readonly folder: AssetFolder,
    private readonly options: LoaderOptions,
  ) {}

  /** @param sceneName For the error that lists what is missing. */
  async load(plan: ScenePlan, sceneName: string): Promise<SceneAssets> {
    const { renderer, folder } = this;
    const { missingAssets } = this.options;
    const missing = new Map(plan.missing);
    const loadAll = async <Asset>(
      paths: string[],
      load: (path: string) => Promise<Asset>,
    ): Promise<Map<string, Asset>> => {
      const assets = new Map<string, Asset>();
      await mapParallel(paths, async (path) => {
        try {
          assets.set(path, await load(path));
        } catch (error) {
          if (!isNotFound(error)) throw error;
          missing.set(path, error.message);
        }
      });
      return assets;
    };

    const models = await loadAll(modelsOf(plan), (path) => folder.addModel(path));
    const robots = await loadAll(urdfsOf(plan), (path) => once(this.robots, path, () => this.loadRobot(path)));
    const { model: labelsPath, table, isOptional } = plan.semanticMesh ?? {};
    const labels = await loadAll(labelsPath === undefined ? [] : [labelsPath], (path) =>
      folder.addModel(path, table && (async () => table.colors)),
    );

    const isNeeded = ([path]: [string, string]): boolean => !(isOptional && path === labelsPath);
    const needed = new Map([...missing].filter(isNeeded).sort());
    if (needed.size > 0 && missingAssets === 'error') throw missingError(needed, `the scene ${sceneName}`, REMEDY);
    for (const [path, reason] of missing) {
      renderer.warn(missingWarning(path, reason, path === labelsPath ? 'skip' : missingAssets));
    }
    const placeholder = needed.size > 0 && missingAssets === 'placeholder' ? await folder.addPlaceholder() : undefined;
    return { models, robots, semanticMesh: [...labels.values()][0], placeholder };
  }

  private loadRobot(path: string): Promise<Robot> {
    return this.folder.seek(path, async (_, open) => {
      const { source, resolve } = await open();
      return loadRobot(this.renderer, source, { resolve, missingImages: this.options.missingImages });
    });
  }
}
