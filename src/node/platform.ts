import { pathToFileURL } from 'node:url';
import type { Platform } from '../import/platform.js';
import { decodeImage } from './decode-image.js';
import { findSimilarFile, openFile } from './files.js';

export const nodePlatform: Platform = {
  locate: (name: string): URL => (/^(https?:\/\/|file:\/|blob:)/i.test(name) ? new URL(name) : pathToFileURL(name)),
  openFile,
  findSimilarFile,
  decodeImage,
};
