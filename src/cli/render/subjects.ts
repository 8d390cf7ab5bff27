import { ManyviewError } from '../../api/errors.js';
import { loadSceneDataset, type SceneDataset } from '../../habitat/index.js';
import type { Bounds, Renderer } from '../../index.js';
import { loadRobot } from '../../robots/index.js';
import { kindOf } from '../../viewer/index.js';
import { restPose, turnBounds, UPRIGHT, type UpAxis } from '../../viewer/studio/upright.js';
import { type Input, isDataset } from '../inputs/find-inputs.js';
import { openDataset } from '../inputs/local-dataset.js';
import { counted, printable, printWarning } from '../shared/terminal.js';

/** How many of a dataset's scenes are drawn unless asked for by name. A scan takes seconds, and hundreds of megabytes. */
const DEFAULT_SCENE_COUNT = 9;

export interface SubjectOptions {
  up?: UpAxis;
  missingAssets: 'error' | 'skip' | 'placeholder';
}

/** A model, a robot or a dataset's scene that the renderer has loaded. */
export interface Subject {
  label: string;
  isBuilding: boolean;
  /** Stands the subject upright in a scene, and gives its bounds there. */
  place(scene: number): Promise<Bounds>;
}

/** Puts its first scenes in place of each dataset that has none chosen. */
export async function withFirstScenes(inputs: Input[]): Promise<Input[]> {
  const chosen: Input[] = [];
  for (const input of inputs) {
    if (!isDataset(input) || input.scene !== undefined) {
      chosen.push(input);
      continue;
    }
    const { path } = input;
    const names = (await openDataset(path)).catalog.sceneNames;
    if (names.length === 0) {
      throw new ManyviewError('invalid-file', `${printable(path)}: its search paths lead to no scene and no stage.`);
    }
    if (names.length > DEFAULT_SCENE_COUNT) {
      const count = counted(names.length, 'scene');
      printWarning({
        message: `${path} has ${count}, and the first ${DEFAULT_SCENE_COUNT} are drawn. Choose with --scene.`,
      });
    }
    chosen.push(...names.slice(0, DEFAULT_SCENE_COUNT).map((scene) => ({ path, scene })));
  }
  return chosen;
}

/** One for each input. A file that is given twice is read once. */
export async function loadSubjects(renderer: Renderer, inputs: Input[], options: SubjectOptions): Promise<Subject[]> {
  const datasets = new Map<string, SceneDataset>();
  const subjects = new Map<string, Subject>();
  const load = async ({ path, scene: name }: Input): Promise<Subject> => {
    if (name === undefined) return (kindOf(path) === 'robot' ? loadUrdf : loadModel)(renderer, path, options.up);
    const { missingAssets } = options;
    const settings = { missingAssets, missingImages: 'warn', semanticMeshes: false, lights: false } as const;
    const dataset = datasets.get(path) ?? (await loadSceneDataset(renderer, path, settings));
    datasets.set(path, dataset);
    return { label: name, isBuilding: true, place: async (scene) => (await dataset.add(scene, name)).bounds };
  };
  const keys = inputs.map(({ path, scene }) => JSON.stringify([path, scene]));
  for (const [index, key] of keys.entries()) subjects.set(key, subjects.get(key) ?? (await load(inputs[index])));
  return keys.map((key) => subjects.get(key) as Subject);
}

async function loadModel(renderer: Renderer, path: string, up: UpAxis = 'y'): Promise<Subject> {
  await renderer.addFile(path, { whole: true, name: path, missingImages: 'warn' });
  return {
    label: path,
    isBuilding: false,
    async place(scene) {
      renderer.setTransformation(scene, renderer.addMeshHierarchy(scene, path), UPRIGHT[up]);
      return turnBounds(renderer.meshHierarchyBounds(path), UPRIGHT[up]);
    },
  };
}

async function loadUrdf(renderer: Renderer, path: string, up: UpAxis = 'z'): Promise<Subject> {
  const robot = await loadRobot(renderer, path, { missingImages: 'warn' });
  const pose = restPose(robot.joints);
  return {
    label: path,
    isBuilding: false,
    async place(scene) {
      const placed = robot.add(scene);
      placed.setJoints(pose);
      renderer.setTransformation(scene, placed.root, UPRIGHT[up]);
      return turnBounds(robot.bounds(pose), UPRIGHT[up]);
    },
  };
}
