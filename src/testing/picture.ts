import { ManyviewError } from '../api/errors.js';
import type { Frame } from '../index.js';

/** RGBA, top row first. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8Array;
}

/** A copy of one scene's colour, so it outlives a frame that is read into again. */
export function tile(frame: Frame, scene: number): Picture {
  if (!frame?.color) {
    throw new ManyviewError('invalid-argument', `tile: the frame has no colour. Add 'color' to the sensor's outputs.`);
  }
  const { width, height, sceneCount, color } = frame;
  if (!Number.isInteger(scene) || scene < 0 || scene >= sceneCount) {
    throw new ManyviewError(
      'invalid-argument',
      `tile: scene is ${scene}. Pass an integer from 0 to ${sceneCount - 1}.`,
    );
  }
  const size = width * height * 4;
  // The constructor copies, whereas slice() of a Node Buffer would share its memory.
  return { width, height, data: new Uint8Array(color.subarray(scene * size, (scene + 1) * size)) };
}

export function checkPicture(picture: Picture, name: string): void {
  const { width, height, data } = picture ?? {};
  const hasSize = [width, height].every((side) => Number.isInteger(side) && side > 0);
  if (hasSize && data?.length === width * height * 4) return;
  throw new ManyviewError(
    'invalid-argument',
    `${name} is ${width}x${height} with ${data?.length ?? 'no'} bytes of data. Pass { width, height, data } with 4 bytes a pixel, as tile() returns.`,
  );
}
