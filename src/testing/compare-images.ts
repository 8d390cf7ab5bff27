import { ManyviewError } from '../api/errors.js';
import { checkPicture, type Picture } from './picture.js';

/** A pixel's delta is its largest difference in red, green, blue or alpha, from 0 to 255. */
export interface ImageComparison {
  maxDelta: number;
  /** Over all pixels. */
  meanDelta: number;
  /** Opaque, with each pixel's delta as its grey level: black where the pictures agree. */
  diff: Picture;
}

export function compareImages(actual: Picture, expected: Picture): ImageComparison {
  checkPicture(actual, 'compareImages: actual');
  checkPicture(expected, 'compareImages: expected');
  const { width, height } = actual;
  if (width !== expected.width || height !== expected.height) {
    throw new ManyviewError(
      'invalid-argument',
      `compareImages: actual is ${width}x${height} and expected is ${expected.width}x${expected.height}. Pass pictures of one size.`,
    );
  }

  const data = new Uint8Array(width * height * 4);
  let maxDelta = 0;
  let sum = 0;
  for (let at = 0; at < data.length; at += 4) {
    let delta = 0;
    for (let channel = at; channel < at + 4; channel++) {
      delta = Math.max(delta, Math.abs(actual.data[channel] - expected.data[channel]));
    }
    data[at] = data[at + 1] = data[at + 2] = delta;
    data[at + 3] = 255;
    maxDelta = Math.max(maxDelta, delta);
    sum += delta;
  }
  return { maxDelta, meanDelta: sum / (width * height), diff: { width, height, data } };
}
