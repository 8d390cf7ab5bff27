import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { decodeUri, kindOf } from '../../viewer/index.js';

const sideFileName = /\.(bin|glbin|glbuf|mtl|png|jpe?g|webp|avif|ktx2?|basis|semantic\.txt)$|_config\.json$/i;

/** Outside its own folder, a file gets only what models, robots and datasets are made of: not `../../.ssh/id_rsa`. */
export function mayServe(folder: string, path: string): boolean {
  const isPlain = path.startsWith(folder + sep) && !path.includes(`${sep}.`, folder.length);
  return isPlain || sideFileName.test(path) || (kindOf(path) ?? 'recording') !== 'recording';
}

/** The places where `addFile` would seek a side file, best first. */
export async function sideCandidates(folder: string, uri: string): Promise<string[]> {
  const written = uri.replaceAll('\\', '/').replace(/^file:\/\/(localhost)?(?=\/)/i, '');
  const names = [decodeUri(written).replaceAll('\\', '/'), written];
  // A URL, or a network share.
  if (names.some((name) => /^([a-z][\w+.-]+:\/|\/\/)/i.test(name) || name.includes('\0'))) return [];
  // An absolute path is usually one on the author's machine, from which the file has travelled with the model.
  if (/^([a-z]:)?\//i.test(written)) names.push(basename(names[0]));

  const paths = names.map((name) => resolve(folder, name));
  const similar = paths.some(existsSync) ? undefined : await inAnyCase(paths[0]);
  return [...new Set([...paths, similar ?? paths[0]])].filter((path) => mayServe(folder, path));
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
