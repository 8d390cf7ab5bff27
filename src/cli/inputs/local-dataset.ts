import { readdir } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { ManyviewError } from '../../api/errors.js';
import { joinPath, normalizePath } from '../../habitat/common/paths.js';
import { Catalog } from '../../habitat/config/catalog.js';
import { Folders } from '../../habitat/config/folders.js';
import type { Warning } from '../../index.js';
import { readFileInNode } from '../../node/platform.js';
import { kindOf } from '../../viewer/index.js';

export interface LocalDataset {
  catalog: Catalog;
  /** What has been read or sought so far, and what has been seen in folders, by path in the dataset. */
  read: Set<string>;
  listed: Set<string>;
  /** Where a path in the dataset lies on this machine. */
  locate(path: string): string;
}

/** Reads a dataset's configuration from disk. It needs no device. */
export async function openDataset(
  configPath: string,
  warn: (warning: Warning) => void = () => {},
): Promise<LocalDataset> {
  const [read, listed] = [new Set<string>(), new Set<string>()];
  const locate = (path: string): string => resolve(dirname(configPath), path);
  const folders = new Folders(async (folder) => {
    const names = await readdir(locate(folder)).catch(() => undefined);
    for (const name of names ?? []) listed.add(joinPath(folder, name));
    return names;
  });
  const readText = (path: string): Promise<string> => {
    read.add(path);
    return readTextFile(locate(path));
  };
  const catalog = await Catalog.open(await readTextFile(configPath), configPath, { folders, readText, warn });
  return { catalog, read, listed, locate };
}

export async function readTextFile(path: string): Promise<string> {
  return (await readFileInNode(path)).text();
}

/** The scene instance's name in the dataset, which is its path from the dataset's folder. */
export function sceneNameIn(configPath: string, instancePath: string): string {
  return normalizePath(relative(dirname(configPath), instancePath));
}

/** A scene instance's dataset, from the nearest folder above that has any: the first that lists the instance, else the first. */
export async function datasetOf(instancePath: string): Promise<string> {
  for (let folder = dirname(instancePath); ; folder = join(folder, '..')) {
    const names = await readdir(folder).catch((): string[] => []);
    const datasets = names.filter((name) => kindOf(name) === 'dataset' && !name.startsWith('.')).sort();
    const paths = datasets.map((name) => join(folder, name));
    for (const path of paths.length > 1 ? paths : []) {
      const scenes = await (await openDataset(path).catch(() => undefined))?.catalog.scenes();
      if (scenes?.all.some(({ handle }) => handle === sceneNameIn(path, instancePath))) return path;
    }
    if (paths.length > 0) return paths[0];
    if (resolve(folder) === resolve(folder, '..')) break;
  }
  const message = `No folder above "${instancePath}" holds a scene_dataset_config.json. Name its dataset with --dataset.`;
  throw new ManyviewError('file-not-found', message);
}
