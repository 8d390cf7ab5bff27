import type { Job } from '../job.js';
import type { Bytes } from '../platform.js';

export interface ImageRequest {
  bytes: Bytes;
  /** The layers wanted of an array; `[0]` for a single picture. */
  layers: number[];
  /** Names the image in messages. */
  place: string;
}

export interface Size {
  width: number;
  height: number;
}

export function checkLayers({ layers, place }: ImageRequest, layerCount: number, job: Job): void {
  const missing = layers.find((layer) => layer >= layerCount);
  if (missing !== undefined) throw job.invalid(`a texture uses layer ${missing} of ${place}, which has ${layerCount}`);
}

export function warnScaled(place: string, from: Size, to: Size, limit: number, job: Job): void {
  const [before, after] = [from, to].map(({ width, height }) => `${width}x${height}`);
  job.warn('texture-scaled', `${place} is scaled from ${before} to ${after}: the device takes ${limit} texels a side.`);
}
