import type { Bounds } from '../../index.js';

type Triple = [x: number, y: number, z: number];

export interface FramingOptions {
  /** Width over height. Default: 1. */
  aspect?: number;
  /** Radians about +Y, from +Z (a glTF model's front) towards +X. Default: 30 degrees. */
  azimuth?: number;
  /** Radians above the horizon. Default: 25 degrees. */
  elevation?: number;
  /** The share of the picture's width or height that the box may reach. Default: 0.92. */
  fill?: number;
  /** Radians across the picture's shorter side. Default: 30 degrees. */
  fieldOfView?: number;
}

/** A camera's matrices are doubles, since floats cannot place a camera beside a map tile millions of metres from the origin. */
interface Camera {
  projection: Float64Array;
  view: Float64Array;
}

export const DEGREE = Math.PI / 180;

const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The nearest perspective camera that looks at the middle of a box and sees all of it, with +Y up. */
export function frameBounds({ min, max }: Bounds, options: FramingOptions = {}): Camera {
  const {
    aspect = 1,
    azimuth = 30 * DEGREE,
    elevation = 25 * DEGREE,
    fill = 0.92,
    fieldOfView = 30 * DEGREE,
  } = options;
  const slopeY = Math.tan(fieldOfView / 2) / Math.min(aspect, 1);
  const slopeX = slopeY * aspect;

  const [sinA, cosA, sinE, cosE] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation), Math.cos(elevation)];
  const right: Triple = [cosA, 0, -sinA];
  const up: Triple = [-sinA * sinE, cosE, -cosA * sinE];
  const back: Triple = [sinA * cosE, sinE, cosA * cosE];

  const centre = min.map((low, axis) => (low + max[axis]) / 2) as Triple;
  const half = min.map((low, axis) => (max[axis] - low) / 2) as Triple;
  // A point, or nothing at all, has no size to go by.
  const radius = Math.hypot(...half) || 1;

  // Outside the bounding sphere, so that the near plane fits in front of a thin box seen end on.
  let distance = 1.2 * radius;
  for (let index = 0; index < 8; index++) {
    const corner = half.map((extent, axis) => ((index >> axis) & 1 ? extent : -extent)) as Triple;
    const reach = Math.max(Math.abs(dot(corner, right)) / slopeX, Math.abs(dot(corner, up)) / slopeY);
    distance = Math.max(distance, dot(corner, back) + reach / fill);
  }

  // Loose enough for things that move, or lie around the box.
  const near = (distance - radius) / 8;
  const far = (distance + radius) * 8;
  // biome-ignore format: a column a line
  return {
    projection: Float64Array.of(
      1 / slopeX, 0, 0, 0,
      0, 1 / slopeY, 0, 0,
      0, 0, (far + near) / (near - far), -1,
      0, 0, (2 * far * near) / (near - far), 0,
    ),
    view: Float64Array.of(
      right[0], up[0], back[0], 0,
      right[1], up[1], back[1], 0,
      right[2], up[2], back[2], 0,
      -dot(right, centre), -dot(up, centre), -dot(back, centre) - distance, 1,
    ),
  };
}
