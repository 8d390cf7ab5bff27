import { mkdir, open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Frame, Output } from '../../index.js';
import { encodePng } from '../../testing/png-file.js';

/** What a writer needs to know beforehand. */
export interface Footage {
  output: Output;
  width: number;
  height: number;
  frameCount: number;
  fps: number;
}

export interface Writer {
  write(tile: Uint8Array, keyframe: number): Promise<void>;
  finish(): Promise<void>;
  /** Lets go of files and processes after a failure. Harmless after `finish`. */
  abandon(): Promise<void>;
}

const LAYOUTS: Record<Output, { dtype: string; channels: number }> = {
  color: { dtype: '|u1', channels: 4 },
  depth: { dtype: '<f4', channels: 1 },
  instanceId: { dtype: '<u4', channels: 1 },
  semanticId: { dtype: '<u4', channels: 1 },
  normal: { dtype: '<f4', channels: 3 },
};

/** The bytes of one scene's picture, in place. */
export function tileBytes(frame: Frame, output: Output, scene: number): Uint8Array {
  const { buffer, byteOffset, byteLength } = frame[output] as ArrayBufferView;
  const size = byteLength / frame.sceneCount;
  return new Uint8Array(buffer, byteOffset + scene * size, size);
}

/** A folder of pictures, each named by its keyframe. */
export async function openPngSequence(folder: string, { width, height }: Footage): Promise<Writer> {
  await mkdir(folder);
  return {
    async write(data, keyframe) {
      const png = await encodePng({ width, height, data });
      await writeFile(join(folder, `${String(keyframe).padStart(6, '0')}.png`), png);
    },
    async finish() {},
    async abandon() {},
  };
}

/** An array of `[frame, row, column, channel]`, written as it comes. */
export async function openNpy(path: string, { output, width, height, frameCount }: Footage): Promise<Writer> {
  const { dtype, channels } = LAYOUTS[output];
  const shape = [frameCount, height, width, channels].join(', ');
  // Version 1.0: ten bytes, then a Python dictionary, padded so that the data starts at a multiple of 64.
  const dictionary = `{'descr': '${dtype}', 'fortran_order': False, 'shape': (${shape}), }`.padEnd(117);
  const header = `\x93NUMPY\x01\x00${String.fromCharCode(dictionary.length + 1)}\x00${dictionary}\n`;
  await writeFile(path, header, 'latin1');
  const file = await open(path, 'a');
  return {
    write: (tile) => file.appendFile(tile),
    finish: () => file.close(),
    abandon: () => file.close(),
  };
}
