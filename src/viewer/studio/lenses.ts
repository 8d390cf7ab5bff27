import type { Lens } from '../../index.js';

export const LENS_NAMES = ['fisheye', 'double-sphere', 'equirectangular'] as const;
export type LensName = (typeof LENS_NAMES)[number];

/** The action camera that Habitat-Sim's own fisheye settings describe. */
const DOUBLE_SPHERE = { xi: -0.27, alpha: 0.57 };

/** A centred lens that sees `fieldOfView` radians across the width of its tile. A panorama sees all round. */
export function namedLens(
  name: LensName,
  [width, height]: readonly [number, number],
  fieldOfView: number,
  range: { near: number; far: number },
): Lens {
  if (name === 'equirectangular') return { model: name, ...range };
  const edge = fieldOfView / 2;
  const focalLength = width / 2 / (name === 'fisheye' ? edge : doubleSphereRadius(edge));
  const pinhole = { fx: focalLength, fy: focalLength, cx: (width - 1) / 2, cy: (height - 1) / 2, ...range };
  return name === 'fisheye'
    ? { model: name, ...pinhole, distortion: [0, 0, 0, 0] }
    : { model: name, ...pinhole, ...DOUBLE_SPHERE };
}

/** Where a ray at this angle to the axis lands, in focal lengths from the middle. */
function doubleSphereRadius(angle: number): number {
  const { xi, alpha } = DOUBLE_SPHERE;
  const [across, along] = [Math.sin(angle), xi + Math.cos(angle)];
  return across / (alpha * Math.hypot(across, along) + (1 - alpha) * along);
}
