import { checkBoolean, checkChoice, checkString, invalidArgument } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { FileContent, Renderer, Source } from '../api/types.js';
import { optionsCheck, type Warn } from '../api/unknown-options.js';
import { AssetFolder } from './common/asset-folder.js';
import { checkAssetOptions } from './common/asset-options.js';
import { once } from './common/parallel.js';
import { quote } from './common/paths.js';
import { TemplateCache } from './common/template-cache.js';
import { Catalog } from './config/catalog.js';
import { Folders, type ListFolder, listingOf } from './config/folders.js';
import type { ScenePlan } from './config/plan.js';
import { planScene } from './config/plan-scene.js';
import { jointValues } from './scene/joint-pose.js';
import { type LoadedScene, ScenePlacer } from './scene/place-scene.js';
import { AssetLoader } from './scene/scene-assets.js';
import type { PlacedScene, SceneDataset, SceneDatasetOptions } from './types.js';

/** Keeps apart the templates of datasets whose files come from `resolve`, and so have no location to be named by. */
let datasetCount = 0;

/** Adds a loaded scene of a dataset to one of the renderer's scenes. */
type Place = (scene: number) => PlacedScene;

/** Each dataset's function that loads a scene by name. Call it within `TemplateCache.hold`, and place the scene there too. */
const sceneLoaders = new WeakMap<SceneDataset, (name: string) => Promise<Place>>();

/** Opens a `scene_dataset_config.json`, and finds its scenes. */
export async function loadSceneDataset(
  renderer: Renderer,
  source: Source,
  options: SceneDatasetOptions = {},
): Promise<SceneDataset> {
  const warn: Warn = (warning) => renderer.warn(warning);
  checkOptions(options, warn);
  const { files, resolve, missingAssets = 'error', missingImages, semanticMeshes = true, lights = true } = options;
  const config = await renderer.readFile(source);
  const root = config.url && /^(file|https?):$/.test(config.url.protocol) ? new URL('.', config.url) : undefined;
  if (!root && !resolve) {
    throw new ManyviewError('invalid-argument', 'A dataset given as bytes has no folder to read from. Pass resolve.');
  }

  const folder = new AssetFolder(renderer, { root, resolve, missingImages, prefix: `dataset ${++datasetCount}: ` });
  const folders = new Folders(files ? listingOf(files.map((path) => underRoot(path, root))) : await listerOf(config));
  const catalog = await Catalog.open(config.text(), config.name, {
    folders,
    warn,
    readText: (path) => folder.readText(path),
  });
  const loader = new AssetLoader(renderer, folder, { missingAssets, missingImages });
  const cache = TemplateCache.of(renderer);
  const plans = new Map<string, Promise<ScenePlan>>();
  const loading = new Map<string, Promise<LoadedScene>>();

  async function read(name: string): Promise<LoadedScene> {
    const plan = await once(plans, name, () => planScene(catalog, name, semanticMeshes));
    // What is missing now may be there next time.
    if (plan.missing.size > 0) plans.delete(name);
    const assets = await loader.load(plan, quote(name));
    const poses = plan.articulatedObjects.flatMap((part) => {
      const robot = assets.robots.get(part.urdf ?? '');
      return robot ? [[part, jointValues(robot, part, warn)] as const] : [];
    });
    return { plan, assets, jointValues: new Map(poses) };
  }

  /** Scenes that are added together share one load. A later one loads again, since unused files may have been dropped. */
  function loadScene(name: string): Promise<LoadedScene> {
    checkString('name', name);
    return once(loading, name, () => read(name).finally(() => loading.delete(name)));
  }

  const dataset: SceneDataset = {
    scenes: catalog.sceneNames,
    load: (name) =>
      cache.hold(async () => {
        const { plan, assets } = await loadScene(name);
        // A plan that lacks a template is made anew each time, and so could never be released.
        if (plan.missing.size === 0) cache.reserve(plan, [...assets.models.values(), assets.semanticMesh ?? []].flat());
      }),
    add: async (scene, name) => (await addDatasetScenes(renderer, [{ scene, dataset, name }]))[0],
  };
  sceneLoaders.set(dataset, async (name) => {
    const loaded = await loadScene(name);
    return (scene) => {
      cache.release(loaded.plan);
      return new ScenePlacer(renderer, scene, loaded, lights).place();
    };
  });
  return dataset;
}

/** `SceneDataset.add` for many scenes, in one step once all their files are read. If it rejects, nothing was added. */
export async function addDatasetScenes(
  renderer: Renderer,
  requests: readonly { scene: number; dataset: SceneDataset; name: string }[],
): Promise<PlacedScene[]> {
  // Throws before any file is read, for a scene that the renderer lacks.
  for (const { scene } of requests) renderer.sceneStats(scene);
  return TemplateCache.of(renderer).hold(async () => {
    const places: Place[] = [];
    // One scene at a time, which bounds the memory that decoding takes.
    for (const { dataset, name } of requests) {
      const load = sceneLoaders.get(dataset);
      if (!load) throw invalidArgument('dataset', dataset, 'one that loadSceneDataset gave');
      places.push(await load(name));
    }
    return renderer.atomically(() => places.map((place, index) => place(requests[index].scene)));
  });
}

const checkNames = optionsCheck<SceneDatasetOptions>("loadSceneDataset's options", {
  files: 'listing',
  resolve: 1,
  missingAssets: 1,
  missingImages: 1,
  semanticMeshes: 'loadSemanticMesh',
  lights: 'defaultLighting',
});

function checkOptions(options: SceneDatasetOptions, warn: Warn): void {
  const { files = [], missingImages = 'error', lights = true } = checkNames(options, warn);
  if (!Array.isArray(files)) throw invalidArgument('files', files, 'an array of paths');
  for (const [index, path] of files.entries()) checkString(`files[${index}]`, path);
  checkChoice('missingImages', missingImages, ['error', 'warn']);
  checkBoolean('lights', lights);
  checkAssetOptions(options);
}

/** A listing may give whole URLs or absolute paths. */
function underRoot(path: string, root: URL | undefined): string {
  const starts = root ? [root.href, decodeURIComponent(root.pathname)] : [];
  const start = starts.find((prefix) => path.startsWith(prefix));
  if (start === undefined) return path;
  return start === root?.href ? decodeURIComponent(path.slice(start.length)) : path.slice(start.length);
}

async function listerOf(config: FileContent): Promise<ListFolder | undefined> {
  const list: ListFolder = (path) => config.listFolder(path.replace(/^$/, '.').replace(/\/?$/, '/'));
  return (await list('')) && list;
}
