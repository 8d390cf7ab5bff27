import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Output } from '../../index.js';
import type { ReplayOptions } from './options.js';

/** One output of one recording: a file, or a folder of PNG files. */
export interface Product {
  output: Output;
  format: ReplayOptions['format'];
  /** The name of its file or folder, within the recording's. */
  name: string;
  /** All that decides its content. A product made from another recipe is out of date. */
  recipe: unknown;
}

export async function productsOf(path: string, options: ReplayOptions): Promise<Product[]> {
  const { assets, composite, missingAssets, keyframes, camera, fov, lens, fps } = options;
  const { tileSize, lodError, shading, colorSpace, samples } = options;
  const stats = await stat(path).catch(() => undefined);
  const common = {
    recording: { size: stats?.size, modified: stats?.mtime },
    assets: assets && resolve(assets),
    composite: composite.map((file) => resolve(file)),
    missingAssets,
    keyframes,
    camera: camera === undefined ? undefined : { name: camera, fov },
    lens,
    tileSize,
    lodError,
  };
  return options.outputs.map((output) => {
    const format = output === 'color' ? options.format : 'npy';
    const look = output === 'color' ? { shading, colorSpace, samples, fps: format === 'mp4' ? fps : undefined } : {};
    return { output, format, name: format === 'png' ? output : `${output}.${format}`, recipe: { ...common, ...look } };
  });
}
