import { mat4 } from 'gl-matrix';
import { expect } from 'vitest';
import { capture, pixel } from '../support/gpu.js';

export const bytesOf = (text: string) => new TextEncoder().encode(text);

export const urdf = (...elements: string[]) => `<robot name="test">${elements.join('\n')}</robot>`;

export const link = (name: string, ...visuals: string[]) => `<link name="${name}">${visuals.join('')}</link>`;

export const visual = (geometry: string, rest = '') => `<visual><geometry>${geometry}</geometry>${rest}</visual>`;

export const mesh = (uri: string, rest = '') => visual(`<mesh filename="${uri}"/>`, rest);

export const paint = (rgba: string, name = '') => `<material name="${name}"><color rgba="${rgba}"/></material>`;

export const joint = (name: string, type: string, parent: string, child: string, rest = '') =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/>${rest}</joint>`;

/** A square from the origin to (side, side, 0). */
export const squareObj = (side = 1) => `v 0 0 0\nv ${side} 0 0\nv ${side} ${side} 0\nv 0 ${side} 0\nf 1 2 3 4\n`;

/** Looks down on x and y from -4 to 4, and gives what is at a point. The renderer's tile must be 32 wide and high. */
export async function lookDown(renderer) {
  renderer.updateCamera(0, mat4.ortho([], -4, 4, -4, 4, 0, 20), mat4.fromTranslation([], [0, 0, -10]));
  const frame = await capture(renderer);
  return (x: number, y: number, output = 'color') =>
    pixel(frame, output, Math.floor(16 + 4 * x), Math.floor(16 - 4 * y));
}

export function expectRejection(promise: Promise<unknown>, code: string, message: RegExp) {
  return expect(promise).rejects.toMatchObject({
    name: 'ManyviewError',
    code,
    message: expect.stringMatching(message),
  });
}
