import { createHash } from 'node:crypto';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, normalize, resolve, sep } from 'node:path';
import { ManyviewError } from '../../api/errors.js';
import type { Shard } from './options.js';
import { isRecording } from './recording.js';

export interface Input {
  /** The path as the user gave it. */
  path: string;
  realPath: string;
  /** The file's name without its extensions. */
  stem: string;
  /** Whether another input, of any shard, has that stem too. */
  hasNamesake: boolean;
}

const EXTENSIONS = /(\.gfx_replay)?(\.json|\.txt)?(\.gz)?$/i;
// File systems allow 255 bytes, a character takes up to 4, and a hash may follow.
const LONGEST_STEM = 60;

/** This shard's recordings, each once, with folders searched to any depth. */
export async function findInputs(paths: string[], shard: Shard = { index: 0, count: 1 }): Promise<Input[]> {
  const files = new Map<string, string>();
  for (const path of paths) {
    for (const file of await expand(path)) {
      const realPath = await realpath(file).catch(() => resolve(file));
      // The least spelling wins, so that the order of the arguments does not choose the shard.
      files.set(realPath, [file, files.get(realPath) ?? file].sort()[0]);
    }
  }

  // Some file systems tell neither letter case nor Unicode forms apart.
  const key = (path: string): string => stemOf(path).normalize().toLowerCase();
  const uses = new Map<string, number>();
  for (const path of files.values()) uses.set(key(path), (uses.get(key(path)) ?? 0) + 1);

  return [...files]
    .filter(([, path]) => shardOf(path, shard.count) === shard.index)
    .map(([realPath, path]) => ({ path, realPath, stem: stemOf(path), hasNamesake: uses.get(key(path)) !== 1 }));
}

/** By the path alone: tasks of one job array start hours apart, and recordings may be added meanwhile. */
function shardOf(path: string, count: number): number {
  return Number.parseInt(hashOf(normalize(path)), 16) % count;
}

export function hashOf(path: string): string {
  return createHash('sha256').update(path.replaceAll(sep, '/')).digest('hex').slice(0, 12);
}

function stemOf(path: string): string {
  const stem = basename(path).replace(EXTENSIONS, '').replace(/^\.+/, '');
  return [...stem].slice(0, LONGEST_STEM).join('') || 'recording';
}

async function expand(path: string): Promise<string[]> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isDirectory()) return [path];
  const found: string[] = [];
  for (const name of (await readdir(path, { recursive: true })).sort()) {
    const file = join(path, name);
    // One that is named as a recording and is too damaged to look like one should fail, not go unnoticed.
    const named = /\.gfx_replay\.json(\.gz)?$/i.test(name);
    if (named || (/\.(json|txt|gz)$/i.test(name) && (await isRecording(file)))) found.push(file);
  }
  if (found.length > 0) return found;
  throw new ManyviewError('file-not-found', `The folder "${path}" holds no recording. Give files or another folder.`);
}
