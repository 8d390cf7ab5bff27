import { pathToFileURL } from 'node:url';
import type { FileContent, ReadOptions, Source } from '../api/types.js';
import type { Platform } from '../import/platform.js';
import { decodeImage } from './decode-image.js';
import { findSimilarFile, listFolder, openFile } from './files.js';

export const nodePlatform: Platform = {
  locate: (name: string): URL => (/^(https?:\/\/|file:\/|blob:)/i.test(name) ? new URL(name) : pathToFileURL(name)),
  openFile,
  findSimilarFile,
  listFolder,
  decodeImage,
};

/** `Renderer.readFile`, for commands that have no device. Nothing is decoded, so the settings for that do not count. */
export async function readFileInNode(source: Source, options: ReadOptions = {}): Promise<FileContent> {
  const { readFile } = await import('../import/read-file.js');
  const unused = { textures: 'none', tangents: false, colorSpace: 'srgb', maxTextureSize: 0 } as const;
  return readFile(source, options, { ...unused, features: new Set(), platform: nodePlatform, warn: () => {} });
}
