/** Lenses, and their forward projections, written from the models' definitions. */
import type { Lens } from '../../src/index.js';

const CLIP = { near: 0.05, far: 50 };
const DISTORTION = [-0.28, 0.07, 0.002, -0.003, 0.01, 0.02, -0.01, 0.004];

export const LENSES: Record<string, { tileSize: [number, number]; lens: Lens }> = {
  opencv: {
    tileSize: [96, 64],
    lens: { model: 'opencv', fx: 62, fy: 60, cx: 46.2, cy: 33.1, distortion: DISTORTION, ...CLIP },
  },
  'fisheye of 150 degrees': {
    tileSize: [96, 48],
    lens: { model: 'fisheye', fx: 38, fy: 39, cx: 47.5, cy: 22, distortion: [0.03, -0.01, 0.002, 0], ...CLIP },
  },
  'fisheye of 220 degrees': {
    tileSize: [80, 80],
    lens: { model: 'fisheye', fx: 22, fy: 22, cx: 40, cy: 39, distortion: [-0.01, 0.002, -0.001, 0.00002], ...CLIP },
  },
  'double sphere': {
    tileSize: [80, 72],
    lens: { model: 'double-sphere', fx: 18, fy: 18, cx: 39.5, cy: 35.5, xi: -0.2, alpha: 0.6, ...CLIP },
  },
  equirectangular: { tileSize: [128, 64], lens: { model: 'equirectangular', ...CLIP } },
};

/** The pixel coordinates of a point in the camera's space. */
export function project(lens: Lens, [width, height]: number[], point: ArrayLike<number>) {
  const [x, y, z] = [point[0], -point[1], -point[2]];
  if (lens.model === 'equirectangular') {
    return [
      (Math.atan2(x, z) / (2 * Math.PI) + 0.5) * width - 0.5,
      (Math.atan2(y, Math.hypot(x, z)) / Math.PI + 0.5) * height - 0.5,
    ];
  }
  const inPixels = (u: number, v: number) => [lens.fx * u + lens.cx, lens.fy * v + lens.cy];
  if (lens.model === 'double-sphere') {
    const shifted = lens.xi * Math.hypot(x, y, z) + z;
    const divisor = lens.alpha * Math.hypot(x, y, shifted) + (1 - lens.alpha) * shifted;
    return inPixels(x / divisor, y / divisor);
  }
  const series = (t: number, terms: number[]) => terms.reduce((sum, k, i) => sum + k * t ** (i + 1), 1);
  if (lens.model === 'fisheye') {
    const angle = Math.atan2(Math.hypot(x, y), z);
    const scale = (angle * series(angle ** 2, [...lens.distortion])) / (Math.hypot(x, y) || 1);
    return inPixels(x * scale, y * scale);
  }
  const [k1, k2, p1, p2, k3, ...below] = lens.distortion;
  const [u, v] = [x / z, y / z];
  const r2 = u * u + v * v;
  const radial = series(r2, [k1, k2, k3]) / series(r2, below);
  return inPixels(
    u * radial + 2 * p1 * u * v + p2 * (r2 + 2 * u * u),
    v * radial + p1 * (r2 + 2 * v * v) + 2 * p2 * u * v,
  );
}
