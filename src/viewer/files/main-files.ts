import { fileNameOf, folderOf, normalizePath } from '../../habitat/common/paths.js';
import { decodeUri, kindOf } from '../index.js';

/**
 * Of the paths in a folder, the datasets, robots and models that are no part of another: neither in a dataset's folder,
 * nor named by a robot.
 */
export async function mainFiles(paths: string[], readText: (path: string) => Promise<string>): Promise<string[]> {
  const datasetFolders = paths.filter((path) => kindOf(path) === 'dataset').map(folderOf);
  const isInDataset = (path: string): boolean =>
    datasetFolders.some((folder) => folder === '' || normalizePath(path).startsWith(`${folder}/`));
  const outside = paths.filter((path) => !isInDataset(path));

  const nameOf = (path: string): string => fileNameOf(normalizePath(decodeUri(path))).toLowerCase();
  const meshNames = new Set<string>();
  for (const path of outside.filter((path) => kindOf(path) === 'robot')) {
    // One that cannot be read will say so when it is opened.
    const urdf = await readText(path).catch(() => '');
    for (const [, , uri] of urdf.replaceAll('\0', '').matchAll(/filename\s*=\s*(["'])(.*?)\1/g))
      meshNames.add(nameOf(uri));
  }

  const isMain = (path: string): boolean =>
    kindOf(path) === 'model' ? !meshNames.has(nameOf(path)) : /\.urdf$/i.test(path);
  return paths.filter((path) => kindOf(path) === 'dataset' || (!isInDataset(path) && isMain(path)));
}
