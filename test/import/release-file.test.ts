import { expect, test } from 'vitest';
import { releaseFile } from '../../src/import/release-file.js';

function modelViewing(share: number) {
  const words = Uint32Array.from({ length: 50_000 }, (_, i) => i);
  const indices = words.subarray(10, 10 + words.length * share);
  const image = { pixels: [new Uint8Array(words.buffer, 4, 8)] };
  const parts = [0, 1].map(() => ({ primitive: { indices, material: { textures: { baseColor: { image } } } } }));
  return { file: words.buffer, parts, image };
}

test('a file is freed once the templates have copies of what they viewed of it', () => {
  const { file, parts, image } = modelViewing(0.5);
  releaseFile(file, [{ name: 'thing', parts }]);
  expect(file.byteLength).toBe(0);
  expect(parts[0].primitive.indices).toEqual(Uint32Array.from({ length: 25_000 }, (_, i) => i + 10));
  expect(parts[1].primitive.indices).toBe(parts[0].primitive.indices);
  expect([...image.pixels[0]]).toEqual([1, 0, 0, 0, 2, 0, 0, 0]);
});

test('a file that is mostly in use is not copied', () => {
  const { file, parts } = modelViewing(0.9);
  releaseFile(file, [{ name: 'thing', parts }]);
  expect(file.byteLength).toBe(200_000);
  expect(parts[0].primitive.indices.buffer).toBe(file);
});
