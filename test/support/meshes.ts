import type { MeshData, Pixels } from '../../src/index.js';

/** From -1 to 1 in x and y, facing +Z, with an image upright on it. */
export const SQUARE = {
  positions: Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0),
  uvs: Float32Array.of(0, 1, 1, 1, 1, 0, 0, 0),
  indices: Uint16Array.of(0, 1, 2, 0, 2, 3),
} satisfies MeshData;

export function pixelsOf(width: number, height: number, texel: (x: number, y: number) => number[]): Pixels {
  const data = new Uint8Array(width * height * 4);
  for (let i = 0; i < width * height; i++) data.set(texel(i % width, Math.floor(i / width)), i * 4);
  return { width, height, data };
}

export const solid = (rgba: number[]) => pixelsOf(1, 1, () => rgba);
