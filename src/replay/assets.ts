import { type ErrorCode, ManyviewError } from '../api/errors.js';
import type { FileOptions, Renderer } from '../api/types.js';
import { AssetFolder, type Resolve } from '../habitat/common/asset-folder.js';
import {
  isNotFound,
  type Missing,
  type MissingAssets,
  missingError,
  missingWarning,
} from '../habitat/common/missing-assets.js';
import { mapParallel } from '../habitat/common/parallel.js';
import { locate, normalizePath } from '../habitat/common/paths.js';
import { parseSemanticTable, tableBeside } from '../habitat/common/semantic-table.js';
import { TemplateCache } from '../habitat/common/template-cache.js';
import { isPrimitive } from '../habitat/primitives.js';
import type { Creation, Keyframe } from './keyframe.js';
import { barePath } from './material-override.js';
import { type AssetPaths, isSemanticOnly, pathsDrawn } from './paths-drawn.js';

export interface AssetOptions {
  /** Stands for the folder where Habitat ran. Default: the working folder, or the page's. */
  assetRoot?: string | URL;
  /**
   * Supplies files in place of `assetRoot`, and throws or returns `undefined` for one that is missing. Where it gives
   * bytes, it is asked for their side files too. A renderer's players share what it gave for a path.
   */
  resolve?: Resolve;
  /** Default: `'error'`. A placeholder is a cube of 0.5 m. */
  missingAssets?: MissingAssets;
  /** `false` reads no semantic-only meshes, which show in `semanticId` alone. Default: `true`. */
  semanticMeshes?: boolean;
}

const REMEDY = "Set assetRoot to the folder where Habitat ran, or missingAssets to 'skip' or 'placeholder'.";

/** The errors of a file that is there, but of no use. */
const UNREADABLE: ErrorCode[] = [
  'read-failed',
  'uri-refused',
  'unknown-format',
  'unsupported-format',
  'unsupported-extension',
  'invalid-file',
  'invalid-image',
  'limit-exceeded',
];

/**
 * The files that a player needs for some keyframes, each with the places where it would seek it. `semanticMeshes` adds
 * the semantic-only meshes and their tables, which a player can do without.
 */
export function replayAssets(
  keyframes: readonly Keyframe[],
  assetRoot?: string | URL,
  options: { semanticMeshes?: boolean } = {},
): { filepath: string; locations: (string | URL)[] }[] {
  const { models, semanticMeshes } = pathsDrawn(keyframes);
  const labels = options.semanticMeshes ? [...semanticMeshes] : [];
  const tables = labels.flatMap((path) => tableBeside(path) ?? []);
  return [...new Set([...models, ...labels, ...tables])]
    .filter((filepath) => !isPrimitive(filepath))
    .map((filepath) => ({ filepath, locations: locate(filepath, assetRoot) }));
}

/** Template names by path, with `undefined` for a file that is left out. */
type Templates = Map<string, string | undefined>;

/** Finds one player's templates, by the paths in its recording. */
export class Assets {
  private readonly folder: AssetFolder;
  private readonly models: Templates = new Map();
  private readonly semanticMeshes: Templates = new Map();
  private stopped = false;

  constructor(
    private readonly renderer: Renderer,
    private readonly options: AssetOptions,
  ) {
    this.folder = new AssetFolder(renderer, { root: options.assetRoot, resolve: options.resolve });
  }

  template(creation: Creation): string | undefined {
    return (isSemanticOnly(creation) ? this.semanticMeshes : this.models).get(barePath(creation.filepath));
  }

  /** Starts no more reads. */
  stop(): void {
    this.stopped = true;
  }

  /** Loads `paths`, then calls `use`. Should some models be missing, the error covers `laterModels` too. */
  provide(paths: AssetPaths, laterModels: () => Set<string>, use: () => void): Promise<void> {
    return TemplateCache.of(this.renderer).hold(async () => {
      const { missingAssets = 'error', semanticMeshes = true } = this.options;
      const missing = await this.load(paths.models, this.models);
      if (missing.size > 0 && missingAssets === 'error') {
        const later = [...laterModels()].filter((path) => !paths.models.has(path));
        // A later file that is damaged will have an error of its own, once these are found.
        const missingLater = await this.load(later, this.models).catch(() => []);
        throw missingError(new Map([...missing, ...missingLater]), 'the recording', REMEDY);
      }
      await this.doWithout(missing, this.models, missingAssets);
      // Labels are a download of their own, which most who play a recording lack and do not need.
      const missingLabels = await this.load(semanticMeshes ? paths.semanticMeshes : [], this.semanticMeshes);
      await this.doWithout(missingLabels, this.semanticMeshes, 'skip');
      use();
    });
  }

  private async load(paths: Iterable<string>, templates: Templates): Promise<Missing> {
    const isSettled = (path: string): boolean => {
      const template = templates.get(path);
      return template === undefined ? templates.has(path) : this.renderer.hasMeshHierarchy(template);
    };
    const areLabels = templates === this.semanticMeshes;
    const wanted = [...paths].filter((path) => !isSettled(path));
    const missing = await mapParallel(wanted, async (path): Promise<[string, string][]> => {
      try {
        if (!this.stopped) templates.set(path, await this.find(path, areLabels));
        return [];
      } catch (error) {
        if (isNotFound(error)) return [[path, error.message]];
        // Labels that cannot be read, such as a Git LFS pointer, must not stop a recording whose colours can be drawn.
        if (areLabels && error instanceof ManyviewError && UNREADABLE.includes(error.code))
          return [[path, error.message]];
        throw error;
      }
    });
    return new Map(this.stopped ? [] : missing.flat());
  }

  private async find(path: string, isSemanticMesh: boolean): Promise<string> {
    const composite = [path, normalizePath(path)].find((name) => this.renderer.hasMeshHierarchy(name));
    const table = isSemanticMesh ? tableBeside(path) : undefined;
    return composite ?? this.folder.addModel(path, table === undefined ? undefined : () => this.readColors(table));
  }

  private async readColors(table: string): Promise<FileOptions['semanticColors']> {
    return parseSemanticTable(await this.folder.readText(table), table)?.colors;
  }

  private async doWithout(missing: Missing, templates: Templates, action: MissingAssets): Promise<void> {
    for (const [path, reason] of missing) {
      templates.set(path, action === 'placeholder' ? await this.folder.addPlaceholder() : undefined);
      this.renderer.warn(missingWarning(path, reason, action));
    }
  }
}
