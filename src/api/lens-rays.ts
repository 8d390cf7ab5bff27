import { ManyviewError } from './errors.js';
import type { Lens } from './types.js';

/** Takes a point of the normalised image to a direction of any length, with y down and z ahead, as OpenCV has them. */
type Unproject = (x: number, y: number) => readonly number[] | undefined;

// Between this many samples, a lens's curve is straight to a ten-millionth of a radian.
const CURVE_SAMPLES = 4096;
// The error at which inverting a distortion stops, in focal lengths.
const TOLERANCE = 1e-8;
const MAX_STEPS = 200;

/**
 * The unit ray through each pixel's centre, in the camera's space, as xyz a pixel. Outside the lens's field it is zero.
 * Throws where the lens cannot be inverted over the picture.
 */
export function lensRays(lens: Lens, width: number, height: number): Float32Array {
  const { fx, fy, cx, cy } = lens.model === 'equirectangular' ? panoramaCalibration(width, height) : lens;
  const unproject = unprojection(lens, Math.min(width / fx, height / fy) / 2);
  const rays = new Float32Array(width * height * 3);
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 3) {
      const ray = unproject((column - cx) / fx, (row - cy) / fy);
      if (!ray) continue;
      const scale = 1 / Math.sqrt(ray[0] ** 2 + ray[1] ** 2 + ray[2] ** 2);
      for (let axis = 0; axis < 3; axis++) rays[at + axis] = ray[axis] * (axis === 0 ? scale : -scale);
    }
  }
  return rays;
}

/** What a lens's `depth` is for a point 1 m along a unit ray with this z. */
export function depthAlongRay({ model }: Lens, z: number): number {
  return model === 'opencv' ? -z : 1;
}

/** With these, the normalised image is in radians of longitude and latitude. */
export function panoramaCalibration(width: number, height: number): Record<'fx' | 'fy' | 'cx' | 'cy', number> {
  return { fx: width / (2 * Math.PI), fy: height / Math.PI, cx: (width - 1) / 2, cy: (height - 1) / 2 };
}

/** @param innerRadius Of the largest circle that fits the normalised image. */
function unprojection(lens: Lens, innerRadius: number): Unproject {
  switch (lens.model) {
    case 'opencv':
      return brownConrady(lens.distortion);
    case 'fisheye':
      return kannalaBrandt(lens.distortion, innerRadius);
    case 'double-sphere':
      return doubleSphere(lens.xi, lens.alpha);
    default:
      return (x, y) => [Math.sin(x) * Math.cos(y), Math.sin(y), Math.cos(x) * Math.cos(y)];
  }
}

function brownConrady([k1, k2, p1, p2, k3 = 0, k4 = 0, k5 = 0, k6 = 0]: readonly number[]): Unproject {
  const curve = new RadialCurve(Math.PI / 2 - 0.01, (angle) => {
    const r2 = Math.tan(angle) ** 2;
    return (Math.tan(angle) * (1 + r2 * (k1 + r2 * (k2 + r2 * k3)))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
  });
  // The radial part is inverted outright, and the far smaller tangential part by fixed-point iteration.
  return (distortedX, distortedY) => {
    let [radialX, radialY] = [distortedX, distortedY];
    for (let step = 0; step < MAX_STEPS; step++) {
      const radius = Math.sqrt(radialX ** 2 + radialY ** 2);
      const scale = radius && Math.tan(curve.angleAt(radius)) / radius;
      const [x, y] = [radialX * scale, radialY * scale];
      const nextX = distortedX - 2 * p1 * x * y - p2 * (3 * x * x + y * y);
      const nextY = distortedY - 2 * p2 * x * y - p1 * (x * x + 3 * y * y);
      const isSettled = Math.abs(nextX - radialX) + Math.abs(nextY - radialY) < TOLERANCE;
      if (isSettled && radius <= curve.maxRadius) return [x, y, 1];
      [radialX, radialY] = [nextX, nextY];
    }
    throw notInvertible(distortedX, distortedY);
  };
}

function kannalaBrandt([k1, k2, k3, k4]: readonly number[], innerRadius: number): Unproject {
  const curve = new RadialCurve(Math.PI, (angle) => {
    const a2 = angle * angle;
    return angle * (1 + a2 * (k1 + a2 * (k2 + a2 * (k3 + a2 * k4))));
  });
  // A calibration knows nothing of the dark corners around the image circle, so its curve may well turn back there.
  const endsField = curve.maxAngle === Math.PI || (curve.maxAngle > Math.PI / 2 && curve.maxRadius >= innerRadius);
  return (x, y) => {
    const radius = Math.sqrt(x * x + y * y);
    if (radius > curve.maxRadius) {
      if (endsField) return undefined;
      throw notInvertible(x, y);
    }
    const angle = curve.angleAt(radius);
    const scale = radius && Math.sin(angle) / radius;
    return [x * scale, y * scale, Math.cos(angle)];
  };
}

/** Usenko, Demmel and Cremers, "The Double Sphere Camera Model". */
function doubleSphere(xi: number, alpha: number): Unproject {
  return (x, y) => {
    const r2 = x * x + y * y;
    const z = (1 - alpha * alpha * r2) / (alpha * Math.sqrt(1 - (2 * alpha - 1) * r2) + 1 - alpha);
    const scale = (z * xi + Math.sqrt(z * z + (1 - xi * xi) * r2)) / (z * z + r2);
    // Past the image circle, the first root is not a number.
    return scale > 0 ? [x * scale, y * scale, z * scale - xi] : undefined;
  };
}

/** The distance from the principal point by the angle from the axis, for as far as it grows. */
class RadialCurve {
  readonly maxAngle: number;
  readonly maxRadius: number;
  private readonly radii = [0];

  constructor(limit: number, radiusAt: (angle: number) => number) {
    const { radii } = this;
    while (radii.length <= CURVE_SAMPLES) {
      const radius = radiusAt((radii.length / CURVE_SAMPLES) * limit);
      if (!(radius > radii[radii.length - 1])) break;
      radii.push(radius);
    }
    this.maxAngle = ((radii.length - 1) / CURVE_SAMPLES) * limit;
    this.maxRadius = radii[radii.length - 1];
  }

  angleAt(radius: number): number {
    const { radii, maxAngle } = this;
    if (radius >= this.maxRadius) return maxAngle;
    let low = 0;
    for (let high = radii.length - 1; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (radii[middle] > radius) high = middle;
      else low = middle;
    }
    return ((low + (radius - radii[low]) / (radii[low + 1] - radii[low])) / (radii.length - 1)) * maxAngle;
  }
}

function notInvertible(x: number, y: number): ManyviewError {
  const place = `no ray lands (${x.toFixed(2)}, ${y.toFixed(2)}) focal lengths from the principal point`;
  const remedy = 'Check the order of the coefficients, and that tileSize is the size that was calibrated.';
  return new ManyviewError(
    'invalid-argument',
    `lens.distortion cannot be inverted over the picture: ${place}. ${remedy}`,
  );
}
