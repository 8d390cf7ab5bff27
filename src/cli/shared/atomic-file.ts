import { randomBytes } from 'node:crypto';
import { mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ManyviewError, messageOf } from '../../api/errors.js';

/**
 * Has `write` make a file or folder under a hidden name beside `path`, then moves it into place, so that `path` is
 * never seen half written. Missing folders are made. On failure nothing stays behind.
 */
export async function writeAtomically(path: string, write: (temporaryPath: string) => Promise<void>): Promise<void> {
  // Renaming onto a link would replace the link, and leave the file that it names as it was.
  const target = await realpath(path).catch(() => path);
  // The name's end is kept, since some writers choose their format by it.
  const ending = [...basename(target)].slice(-40).join('');
  const temporaryPath = join(dirname(target), `.partial-${randomBytes(4).toString('hex')}-${ending}`);
  try {
    await mkdir(dirname(target), { recursive: true });
    await write(temporaryPath);
    await rename(temporaryPath, target);
  } catch (error) {
    await rm(temporaryPath, { recursive: true, force: true }).catch(() => {});
    throw error instanceof Error && 'syscall' in error ? writeFailed(path, error) : error;
  }
}

export async function writeFileAtomically(path: string, data: Uint8Array | string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A pipe or a device, such as /dev/stdout, has to be written to and not replaced.
  if (existing && !existing.isFile()) {
    return writeFile(path, data).catch((error) => Promise.reject(writeFailed(path, error)));
  }
  return writeAtomically(path, (temporaryPath) => writeFile(temporaryPath, data));
}

const REASONS: Record<string, string> = {
  EACCES: 'permission is denied',
  EEXIST: 'a part of that path is a file, not a folder',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of that path is a file, not a folder',
  EROFS: 'the disk is read-only',
};

function writeFailed(path: string, cause: Error & { code?: string }): ManyviewError {
  const reason = REASONS[cause.code ?? ''] ?? messageOf(cause);
  return new ManyviewError('write-failed', `Cannot write "${path}": ${reason}. Choose another place.`, { cause });
}
