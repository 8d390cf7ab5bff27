import { open, readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { LocalFile } from '../import/platform.js';

/** Small enough for progress to move and an abort to be noticed. */
const PIECE_BYTES = 16 * 2 ** 20;
/** Far below any system's limit, however many models load at once. */
const MAX_OPEN_FILES = 64;

const absent = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG']);
const waiting: (() => void)[] = [];
let openCount = 0;

export async function openFile(url: URL): Promise<LocalFile | undefined> {
  const path = fileURLToPath(url);
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (!absent.has(error.code ?? '')) throw error;
  });
  if (!stats) return undefined;
  // A device or a pipe might never end.
  if (!stats.isFile()) throw new Error(`${path} is ${stats.isDirectory() ? 'a directory' : 'not a regular file'}`);
  return { size: stats.size, readInto: (target, onRead) => inTurn(() => readInto(path, target, onRead)) };
}

async function readInto(path: string, target: Uint8Array, onRead: (byteCount: number) => void): Promise<void> {
  const file = await open(path);
  try {
    for (let offset = 0; offset < target.length; ) {
      const { bytesRead } = await file.read(target.subarray(offset, offset + PIECE_BYTES));
      if (bytesRead === 0) throw new Error(`${path} shrank while it was read`);
      offset += bytesRead;
      onRead(bytesRead);
    }
  } finally {
    await file.close();
  }
}

async function inTurn(work: () => Promise<void>): Promise<void> {
  if (openCount < MAX_OPEN_FILES) openCount++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else openCount--;
  }
}

export async function listFolder(url: URL): Promise<string[] | undefined> {
  const folder = fileURLToPath(url);
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => undefined);
  const names = entries?.map(async (entry) => {
    const target = entry.isSymbolicLink() ? await stat(join(folder, entry.name)).catch(() => entry) : entry;
    return target.isDirectory() ? `${entry.name}/` : entry.name;
  });
  return names && Promise.all(names);
}

/** Models made on Windows or macOS name their files as loosely as those systems allow. */
export async function findSimilarFile(url: URL): Promise<URL | undefined> {
  const path = await findSimilar(fileURLToPath(url));
  return path === undefined ? undefined : pathToFileURL(path);
}

async function findSimilar(path: string): Promise<string | undefined> {
  if (await stat(path).catch(() => false)) return path;
  const directory = dirname(path) === path ? undefined : await findSimilar(dirname(path));
  if (directory === undefined) return undefined;
  const folded = (name: string): string => name.normalize().toLowerCase();
  const names = await readdir(directory).catch((): string[] => []);
  const matches = names.filter((name) => folded(name) === folded(basename(path)));
  const match = matches.length === 1 ? matches[0] : matches.find((name) => name === basename(path));
  return match === undefined ? undefined : join(directory, match);
}
