import { RadianceHDRLoader } from '@loaders.gl/textures';
import type { Job } from '../job.js';
import type { Bytes } from '../platform.js';
import { ascii } from '../text.js';
import type { Size } from './request.js';

/** Linear RGBA, top row first. */
export interface FloatImage extends Size {
  data: Float32Array;
}

/** A run packs 127 values of one of the four channels in two bytes. */
const PIXELS_PER_BYTE = 16;

/** Decodes a Radiance `.hdr`. Its values are taken as they stand, whatever `EXPOSURE` says, as other renderers take them. */
export function decodeRadiance(bytes: Bytes, place: string, job: Job): FloatImage {
  // The loader allocates by the size that the file states.
  const header = ascii(bytes, 0, 2 ** 15);
  const size = /\n[-+][XY]\s+(\d+)\s+[-+][XY]\s+(\d+)\r?\n/.exec(header);
  if (!size) throw new Error('it states no size');
  if (/\nFORMAT=32-bit_rle_xyze/.test(header.slice(0, size.index))) {
    throw job.error('unsupported-format', `${place} holds XYZ colours. Convert it to RGB.`);
  }
  const [rows, columns] = [Number(size[1]), Number(size[2])];
  job.spendPixels(columns, rows, 1, place);
  if (rows * columns > PIXELS_PER_BYTE * bytes.length)
    throw new Error(`${bytes.length} bytes cannot hold ${columns}x${rows} pixels`);
  // The format lets a writer put any name after "#?" and leave out FORMAT, but the loader insists on both.
  const standard = new TextEncoder().encode('#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n');
  const file = new Uint8Array(standard.length + bytes.length - size.index);
  file.set(standard);
  file.set(bytes.subarray(size.index), standard.length);
  const [{ width, height, data }] = RadianceHDRLoader.parseSync(file.buffer).data as FloatImage[];
  return { width, height, data };
}
