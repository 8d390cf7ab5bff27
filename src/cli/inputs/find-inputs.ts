import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { ManyviewError } from '../../api/errors.js';
import { normalizePath } from '../../habitat/common/paths.js';
import { replayAssets } from '../../replay/index.js';
import { mainFiles } from '../../viewer/files/main-files.js';
import { kindOf } from '../../viewer/index.js';
import { isRecording, readRecording } from '../replay/recording.js';
import { datasetOf, readTextFile, sceneNameIn } from './local-dataset.js';

export interface InputOptions {
  /** Names of scenes, in every dataset given. */
  scene?: string[];
  /** The dataset of every scene instance given. */
  dataset?: string;
}

/** A file to show. A scene instance becomes its dataset and its name there. */
export interface Input {
  path: string;
  scene?: string;
}

/** What one argument stands for: a file, the files of a folder, or the chosen scenes of a dataset. */
export async function findInputs(argument: string, options: InputOptions, withRecordings: boolean): Promise<Input[]> {
  const isFolder = (await stat(argument).catch(() => undefined))?.isDirectory();
  const inputs: Input[] = [];
  for (const path of isFolder ? await searchFolder(argument, withRecordings) : [argument]) {
    const kind = kindOf(path);
    if (kind !== 'dataset' && kind !== 'scene-instance') {
      inputs.push({ path });
    } else if (!(await stat(path).catch(() => undefined))) {
      throw new ManyviewError('file-not-found', `"${path}" does not exist. Give the path of a file on this machine.`);
    } else if (kind === 'dataset') {
      inputs.push(...(options.scene?.map((scene) => ({ path, scene })) ?? [{ path }]));
    } else {
      const dataset = options.dataset ?? (await datasetOf(path));
      inputs.push({ path: dataset, scene: sceneNameIn(dataset, path) });
    }
  }
  return inputs;
}

export async function findAllInputs(paths: string[], options: InputOptions, withRecordings: boolean): Promise<Input[]> {
  const inputs: Input[] = [];
  for (const path of paths) inputs.push(...(await findInputs(path, options, withRecordings)));
  if (options.scene && !inputs.some(({ scene }) => scene !== undefined)) {
    throw new ManyviewError(
      'invalid-argument',
      '--scene names a scene of a dataset. Give a scene_dataset_config.json.',
    );
  }
  return inputs;
}

export function isDataset({ path, scene }: Input): boolean {
  return scene !== undefined || kindOf(path) === 'dataset';
}

/** The files to show in a folder, to any depth, less the models that a robot, a recording or a dataset names. */
async function searchFolder(folder: string, withRecordings: boolean): Promise<string[]> {
  const paths = await filesIn(folder, '', new Set());
  const found = await mainFiles(paths, (path) => readTextFile(join(folder, path)));
  const recordings: string[] = [];
  const assetNames = new Set<string>();
  // A dataset has thousands of JSON files, and none of them is a recording.
  const candidates = paths.filter((path) => kindOf(path) === 'recording' && !/_config\.json$/i.test(path));
  for (const path of withRecordings ? candidates : []) {
    if (!(await isRecording(join(folder, path)))) continue;
    recordings.push(path);
    const keyframes = await readRecording(join(folder, path)).catch(() => []);
    const assets = replayAssets(keyframes, undefined, { semanticMeshes: true });
    for (const { filepath } of assets) assetNames.add(basename(normalizePath(filepath)));
  }
  const shown = [...found.filter((path) => !assetNames.has(basename(path))), ...recordings];
  // The folder of a dataset's scenes holds nothing else to show.
  if (shown.length === 0) shown.push(...paths.filter((path) => kindOf(path) === 'scene-instance'));
  if (shown.length > 0) return shown.sort().map((path) => join(folder, path));
  const kinds = `model, URDF${withRecordings ? ', recording' : ''} or dataset`;
  throw new ManyviewError('file-not-found', `The folder "${folder}" holds no ${kinds}. Give files or another folder.`);
}

/** Paths from `root`, with links followed, each folder once, and nothing hidden. */
async function filesIn(root: string, folder: string, seen: Set<string>): Promise<string[]> {
  const real = await realpath(join(root, folder));
  if (seen.has(real)) return [];
  seen.add(real);
  const entries = await readdir(real, { withFileTypes: true }).catch(() => []);
  const paths: string[][] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')) {
    const path = folder === '' ? entry.name : `${folder}/${entry.name}`;
    const found = entry.isSymbolicLink() ? await stat(join(root, path)).catch(() => undefined) : entry;
    paths.push(found?.isDirectory() ? await filesIn(root, path, seen) : found?.isFile() ? [path] : []);
  }
  return paths.flat();
}
