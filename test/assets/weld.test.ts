import { expect, test } from 'vitest';
import { joinEqualVertices } from '../../src/assets/merge/weld.js';

test('vertices that are equal in every word are joined, and each corner keeps its values', () => {
  const vertices = Uint32Array.of(1, 2, 1, 2, 1, 3, 4, 2, 1, 3, 5, 5);
  const indices = Uint32Array.of(0, 1, 2, 3, 4, 5);
  expect([...joinEqualVertices(vertices, 2, indices)]).toEqual([1, 2, 1, 3, 4, 2, 5, 5]);
  expect([...indices]).toEqual([0, 0, 1, 2, 1, 3]);
});
