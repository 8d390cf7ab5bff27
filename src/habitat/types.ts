import type { Bounds, FileOptions, Source } from '../api/types.js';
import type { PlacedRobot } from '../robots/types.js';

export interface SceneDatasetOptions extends Pick<FileOptions, 'missingImages'> {
  /** The paths of the dataset's files, relative to its configuration, for where folders cannot be listed. */
  files?: readonly string[];
  /**
   * Supplies files by those paths, and throws or returns `undefined` for one that is missing. Where it gives bytes, it
   * is asked for their side files too.
   */
  resolve?: (path: string) => Source | undefined | Promise<Source | undefined>;
  /** Default: `'error'`, which lists all that a scene lacks. A placeholder is a cube of 0.5 m. */
  missingAssets?: 'error' | 'skip' | 'placeholder';
  /** `false` reads no semantic meshes, which show in `semanticId` alone. Default: `true`. */
  semanticMeshes?: boolean;
  /** `false` leaves all lighting to you. Default: `true`, which adds a scene's lights and sets its ambient light. */
  lights?: boolean;
}

/** One of Habitat's scene datasets. Its files are read when a scene first needs them, once for all scenes. */
export interface SceneDataset {
  /** The names of its scene instances or, where it has none, of its stages. */
  readonly scenes: string[];
  /**
   * Adds the dataset's scene `name` to the renderer's scene `scene`, in one step once its files are read. If it
   * rejects, nothing was added. `name` is one of `scenes`, or any name by which Habitat finds a scene or a stage.
   */
  add(scene: number, name: string): Promise<PlacedScene>;
  /** Reads and checks all that `add` needs for this scene, and adds nothing. The models stay until the scene is added. */
  load(name: string): Promise<void>;
}

export interface PlacedScene {
  /** The stage's node. Its semantic mesh, if it has one, is a child. */
  stage: number;
  /** The objects in the file's order, each with its `template_name`. A node lies at its instance's translation. */
  objects: { name: string; node: number }[];
  /** The articulated objects, in the file's order and in their initial poses. */
  robots: PlacedRobot[];
  /** The box around all that is visible, but for strays far from the rest. */
  bounds: Bounds;
  /** The category of each semantic id, where the stage has a table as HM3D's do. */
  categories: Record<number, string>;
  /** Carries the lights that follow the camera, if there are any. Give it the camera's transformation. */
  cameraNode?: number;
}
