import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { parseReplay, replayAssets } from '../../replay/index.js';
import { decodeUri, isModelName, isRecordingName, type Part } from '../../viewer/index.js';
import { sideUris } from './side-uris.js';

export interface Parts {
  /** Paths, by `partKey`. */
  served: Map<string, string>;
  /** With the places where a missing part may yet appear. */
  watched: string[];
}

/** Outside its own folder, a model gets only what a model is made of: not `../../.ssh/id_rsa`. */
const sideFileName = /\.(bin|glbin|glbuf|png|jpe?g|webp|avif|ktx2?|basis)$/i;

export function partKey({ asset, side }: Part): string {
  return JSON.stringify([asset, side]);
}

/** Everything that a model or a recording refers to. Rejects if the file itself cannot be read. */
export async function findParts(path: string, assetRoot?: string): Promise<Parts> {
  const parts: Parts = { served: new Map(), watched: [] };
  const add = (part: Part, candidates: string[]): string => {
    const found = candidates.find(existsSync);
    parts.served.set(partKey(part), found ?? candidates[0]);
    parts.watched.push(...(found ? [found] : candidates));
    return found ?? candidates[0];
  };
  const addSideFiles = async (model: string, asset?: string): Promise<void> => {
    for (const side of await sideUris(model)) {
      const candidates = await sideCandidates(dirname(model), side);
      if (candidates.length > 0) add({ asset, side }, candidates);
    }
  };

  if (!isRecordingName(path)) {
    await addSideFiles(path);
    return parts;
  }
  const keyframes = await parseReplay(await readFile(path));
  const roots = assetRoot === undefined ? ['.', dirname(path)] : [assetRoot];
  const byRoot = roots.map((root) => replayAssets(keyframes, resolve(root)));
  for (const [index, { filepath }] of byRoot[0].entries()) {
    if (!isModelName(filepath)) continue;
    const model = add(
      { asset: filepath },
      byRoot.flatMap((assets) => assets[index].locations.map(String)),
    );
    // The page reports a model that is missing or broken, when it asks for it.
    await addSideFiles(model, filepath).catch(() => {});
  }
  return parts;
}

/** The places where `addFile` would seek a side file, best first. */
async function sideCandidates(folder: string, uri: string): Promise<string[]> {
  const written = uri.replaceAll('\\', '/').replace(/^file:\/\/(localhost)?(?=\/)/i, '');
  const names = [decodeUri(written).replaceAll('\\', '/'), written];
  // A URL, or a network share.
  if (names.some((name) => /^([a-z][\w+.-]+:\/|\/\/)/i.test(name) || name.includes('\0'))) return [];
  // An absolute path is usually one on the author's machine, from which the file has travelled with the model.
  if (/^([a-z]:)?\//i.test(written)) names.push(basename(names[0]));

  const paths = names.map((name) => resolve(folder, name));
  const similar = paths.some(existsSync) ? undefined : await inAnyCase(paths[0]);
  const isPlain = (path: string): boolean => path.startsWith(folder + sep) && !path.includes(`${sep}.`, folder.length);
  return [...new Set([...paths, similar ?? paths[0]])].filter((path) => isPlain(path) || sideFileName.test(path));
}

/** Files made on Windows and macOS often differ from their URIs in letter case or Unicode form. */
async function inAnyCase(path: string): Promise<string | undefined> {
  if (existsSync(path)) return path;
  const folder = dirname(path) === path ? undefined : await inAnyCase(dirname(path));
  if (!folder) return undefined;
  const plain = (name: string): string => name.normalize().toLowerCase();
  const names = await readdir(folder).catch((): string[] => []);
  const name = names.find((entry) => plain(entry) === plain(basename(path)));
  return name && join(folder, name);
}
