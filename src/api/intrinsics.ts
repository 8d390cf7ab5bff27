import { checkChoice, checkFinite, checkPositive, invalidArgument } from './checks.js';
import { checkIntrinsicsMembers } from './core-options.js';
import type { ClipDepth, Intrinsics } from './types.js';
import { warnOnConsole } from './unknown-options.js';

export const CLIP_DEPTHS: readonly ClipDepth[] = ['negative-one-to-one', 'zero-to-one'];

/** The projection of a calibrated camera. The camera looks down -Z with +Y up, like every other here. */
export function projectionFromIntrinsics(camera: Intrinsics): Float32Array {
  const {
    fx,
    fy,
    cx,
    cy,
    width,
    height,
    near,
    far,
    clipDepth = CLIP_DEPTHS[0],
  } = checkIntrinsicsMembers(camera, warnOnConsole);
  for (const [name, value] of Object.entries({ fx, fy, width, height, near })) {
    checkPositive(name, checkFinite(name, value));
  }
  if (!(checkPositive('far', far) > near)) throw invalidArgument('far', far, `more than near (${near})`);
  const zeroToOne = checkChoice('clipDepth', clipDepth, CLIP_DEPTHS) === 'zero-to-one';
  const stretch = 1 / (1 - near / far);

  const projection = new Float32Array(16);
  projection[0] = (2 * fx) / width;
  projection[5] = (2 * fy) / height;
  // Pixel coordinates name centres, so the picture's edge lies at -0.5.
  projection[8] = 1 - (2 * (checkFinite('cx', cx) + 0.5)) / width;
  projection[9] = (2 * (checkFinite('cy', cy) + 0.5)) / height - 1;
  projection[10] = zeroToOne ? -stretch : 1 - 2 * stretch;
  projection[11] = -1;
  projection[14] = (zeroToOne ? -1 : -2) * near * stretch;
  return projection;
}
