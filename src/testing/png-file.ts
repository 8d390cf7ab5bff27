import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { ManyviewError, messageOf } from '../api/errors.js';
import type { Picture } from './picture.js';

/** Any PNG as 8-bit RGBA, or `undefined` where there is no such file. */
export async function readPng(path: string): Promise<Picture | undefined> {
  let bytes: Uint8Array;
  try {
    bytes = await readFile(path);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new ManyviewError('read-failed', `${path} cannot be read: ${messageOf(cause)}.`, { cause });
  }

  const { default: sharp } = await import('sharp');
  try {
    const image = sharp(bytes, { ignoreIcc: true }).toColourspace('srgb').ensureAlpha();
    const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, data };
  } catch (cause) {
    const message = `${path} is not a picture (${messageOf(cause)}). Delete it and record it again.`;
    throw new ManyviewError('invalid-image', message, { cause });
  }
}

/** Encodes off the main thread, so the next frame can be drawn meanwhile. */
export async function encodePng({ width, height, data }: Picture): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  return sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false })
    .png({ adaptiveFiltering: true })
    .toBuffer();
}

export async function writePng(path: string, picture: Picture): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, await encodePng(picture));
  } catch (cause) {
    throw new ManyviewError('write-failed', `${path} cannot be written: ${messageOf(cause)}.`, { cause });
  }
}
