import { expect, test } from 'vitest';
import { importEnvironment } from '../../src/import/import-environment.js';
import { picture } from './pictures.js';
import { failure, makeContext, near, utf8 } from './support.js';

const { context } = makeContext({ maxTextureSize: 1 });
const hdr = (header: string, bytes: number[]) => new Uint8Array([...utf8(header), ...bytes]);
/** Red of 4 and then green of 1/2. */
const texels = [255, 0, 0, 130, 0, 255, 0, 127];

test.each([
  ['#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 1\n', [4, 0, 0, 1, 0, 0.5, 0, 1]],
  ['#?OTHER\r\n\r\n+Y 2 +X 1\r\n', [0, 0.5, 0, 1, 4, 0, 0, 1]],
])('a Radiance file that begins %j comes top row first', async (header, expected) => {
  const { width, height, data } = await importEnvironment(hdr(header, texels), context);
  expect([width, height, [...data]]).toEqual([1, 2, near(expected)]);
});

test.each([
  ['-Y 2 +X 2', 'invalid-image'],
  ['-Y 9000 +X 9000', 'invalid-image'],
  ['-Y 60000 +X 60000', 'limit-exceeded'],
])('two pixels that claim to be %s give %s', async (size, code) => {
  expect((await failure(importEnvironment(hdr(`#?RADIANCE\n\n${size}\n`, texels), context))).code).toBe(code);
});

test('bytes are decoded from sRGB, at full size, and floats are kept', async () => {
  const color = [255, 128, 0, 255];
  const png = await picture(2, 2, Array(4).fill(color)).png().toBuffer();
  for (const source of [png, { width: 2, height: 2, data: new Uint8Array(Array(4).fill(color).flat()) }]) {
    expect([...(await importEnvironment(source, context)).data]).toEqual(
      near(Array(4).fill([1, 0.21586, 0, 1]).flat()),
    );
  }
  expect([
    ...(await importEnvironment({ width: 1, height: 1, data: Float32Array.of(9, 0.5, 0, 1) }, context)).data,
  ]).toEqual([9, 0.5, 0, 1]);
});
