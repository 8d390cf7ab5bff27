import { mat4 } from 'gl-matrix';
import type { Light, WorkloadSet } from './types.js';

export const projection = new Float32Array(mat4.perspective(mat4.create(), Math.PI / 2, 1, 0.05, 50));
export const light: Light = { towardsLight: [0.36, 0.8, 0.48], intensity: 0.7, ambient: 0.3 };

/** Moving objects spin and bob. */
export function poseFor(assets: WorkloadSet['assets']): WorkloadSet['pose'] {
  const matrix = new Float32Array(16);
  return (object, frame, out, at = 0) => {
    const phase = object.moving ? frame / 20 : 0;
    const { scale } = assets[object.asset];
    mat4.fromYRotation(matrix, object.yaw + phase);
    for (let i = 0; i < 12; i++) out[at + i] = matrix[i] * scale;
    out[at + 12] = object.x;
    out[at + 13] = object.y + Math.sin(phase) / 10;
    out[at + 14] = object.z;
    out[at + 15] = 1;
  };
}

export function uprightView(out: Float32Array, x: number, y: number, z: number, yaw: number): void {
  mat4.translate(out, mat4.fromYRotation(out, -yaw), [-x, -y, -z]);
}

/** A number from 0 up to 1 that looks random and depends on the integers alone. */
export function hash(a: number, b: number, c: number): number {
  let bits = Math.imul(a + 1, 0x27d4eb2f) ^ Math.imul(b + 1, 0x165667b1) ^ Math.imul(c + 1, 0x2545f491);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}
