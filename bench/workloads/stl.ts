import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';

/** Nine numbers a triangle. */
export function readStl(path: string): Float32Array {
  const { buffer } = new Uint8Array(readFileSync(path));
  return new STLLoader().parse(buffer).attributes.position.array as Float32Array;
}

/** Writes a binary STL from nine numbers a triangle. Facet normals are left zero. */
export function writeStl(path: string, corners: ArrayLike<number>): void {
  const count = corners.length / 9;
  const file = new DataView(new ArrayBuffer(84 + 50 * count));
  file.setUint32(80, count, true);
  for (let triangle = 0; triangle < count; triangle++) {
    for (let i = 0; i < 9; i++) file.setFloat32(96 + 50 * triangle + 4 * i, corners[9 * triangle + i], true);
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, file);
}
