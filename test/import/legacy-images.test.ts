import { expect, test } from 'vitest';
import { importImage } from '../../src/import/import-image.js';
import { failure, makeContext } from './support.js';

const { context } = makeContext();
const words = (...values: number[]) => [...new Uint8Array(Int32Array.from(values).buffer)];

function bmp(height: number, bits: number, compression: number, table: number[], rows: number[]) {
  const header = words(0, 0, 54 + table.length, 40, 2, height, (bits << 16) | 1, compression, 0, 0, 0, 0, 0);
  return Uint8Array.of(0x42, 0x4d, ...header, ...table, ...rows);
}

const tga = (kind: number, bits: number, descriptor: number, rest: number[]) =>
  Uint8Array.of(0, Number(kind === 1), kind, 0, 0, 2, 0, 24, 0, 0, 0, 0, 2, 0, 2, 0, bits, descriptor, ...rest);

/** As these formats order their bytes. */
const [R, B] = [
  [0, 0, 255],
  [255, 0, 0],
];

test.each([
  ['a BMP of 24 bits', bmp(2, 24, 0, [], [...B, ...B, 0, 0, ...R, ...B, 0, 0])],
  ['a BMP of 4 bits, top row first', bmp(-2, 4, 0, [...R, 0, ...B, 0], [0x01, 0, 0, 0, 0x11, 0, 0, 0])],
  ['a BMP of 5:6:5', bmp(2, 16, 3, words(0xf800, 0x7e0, 0x1f), words(0x001f001f, 0x001ff800))],
  ['a TGA of 24 bits', tga(2, 24, 0, [...B, ...B, ...R, ...B])],
  ['a TGA of runs, padded to 32 bits', tga(10, 32, 0x20, [0, ...R, 0, 0x82, ...B, 0])],
  ['a TGA with a palette, right to left', tga(1, 8, 0x30, [...R, ...B, 1, 0, 1, 1])],
])('%s is red at the top left and blue elsewhere, and is refused when cut', async (_, bytes) => {
  const { pixels } = await importImage(bytes, context);
  expect([...(pixels as Uint8Array[])[0]]).toEqual([255, 0, 0, 255, ...Array(3).fill([0, 0, 255, 255]).flat()]);
  expect((await failure(importImage(bytes.subarray(0, -4), context))).code).toBe('invalid-image');
});
