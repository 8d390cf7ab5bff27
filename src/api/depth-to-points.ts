import { mat4 } from 'gl-matrix';
import { checkArrayType, checkInteger, checkNumbers, checkObject, invalidArgument } from './checks.js';
import { checkLensMembers, checkPointOptions } from './core-options.js';
import { checkLens } from './lens.js';
import { depthAlongRay, lensRays } from './lens-rays.js';
import type { Frame, Lens, Mat4, PointOptions } from './types.js';
import { warnOnConsole } from './unknown-options.js';

/** For each pixel: its point at depth 0, then how far each metre of depth moves that point. */
const LINE = 6;

/**
 * The point that each pixel of a depth picture shows, as xyz, and NaN where nothing is. Points are in the camera's
 * space, or in the world's where `view` is given.
 * @param frame Its `depth` may hold any number of pictures.
 * @param camera The sensor's lens, or the projection that `updateCamera` was given.
 */
export function depthToPoints(
  frame: Pick<Frame, 'width' | 'height' | 'depth'>,
  camera: Lens | Mat4,
  options: PointOptions = {},
): Float32Array {
  const width = checkInteger('width', checkObject('frame', frame).width, 1, 2 ** 31);
  const height = checkInteger('height', frame.height, 1, 2 ** 31);
  const depth = checkArrayType('depth', frame.depth as Float32Array, ['Float32Array']);
  const pixels = width * height;
  if (depth.length % pixels > 0) throw invalidArgument('depth', depth, `whole pictures of ${width}x${height}`);
  const { view } = checkPointOptions(options, warnOnConsole);
  const toWorld = view === undefined ? mat4.identity([]) : mat4.invert([], Array.from(checkNumbers('view', view, 16)));
  if (!toWorld) throw invalidArgument('view', view, 'a matrix that has an inverse');
  const lines =
    'length' in checkObject('camera', camera)
      ? projectionLines(camera as Mat4, width, height)
      : lensLines(camera as Lens, width, height);

  const points = new Float32Array(depth.length * 3);
  for (let i = 0; i < depth.length; i++) {
    const at = (i % pixels) * LINE;
    const distance = depth[i] || Number.NaN;
    const x = lines[at] + lines[at + 3] * distance;
    const y = lines[at + 1] + lines[at + 4] * distance;
    const z = lines[at + 2] + lines[at + 5] * distance;
    for (let axis = 0; axis < 3; axis++) {
      points[i * 3 + axis] = toWorld[axis] * x + toWorld[4 + axis] * y + toWorld[8 + axis] * z + toWorld[12 + axis];
    }
  }
  return points;
}

function lensLines(lens: Lens, width: number, height: number): Float64Array {
  const rays = lensRays(checkLens(checkLensMembers(lens, warnOnConsole)), width, height);
  const lines = new Float64Array(width * height * LINE);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const ray = rays.subarray(pixel * 3, pixel * 3 + 3);
    const scale = ray.some(Boolean) ? 1 / depthAlongRay(lens, ray[2]) : Number.NaN;
    for (let axis = 0; axis < 3; axis++) lines[pixel * LINE + 3 + axis] = ray[axis] * scale;
  }
  return lines;
}

/** Uses clip x, y and w alone, so it serves perspective and orthographic cameras of any depth convention. */
function projectionLines(projection: Mat4, width: number, height: number): Float64Array {
  checkNumbers('camera', projection, 16);
  const lines = new Float64Array(width * height * LINE);
  // The planes, in view space, of the points that share a pixel's column and of those that share its row.
  const plane = (row: number, clip: number): number[] =>
    [0, 4, 8, 12].map((at) => projection[at + row] - clip * projection[at + 3]);
  const columns = Array.from({ length: width }, (_, x) => plane(0, (2 * x + 1) / width - 1));
  for (let y = 0, at = 0; y < height; y++) {
    const b = plane(1, 1 - (2 * y + 1) / height);
    for (const a of columns) {
      const scale = 1 / (a[0] * b[1] - a[1] * b[0]);
      if (!Number.isFinite(scale)) throw invalidArgument('camera', projection, 'a projection that looks along z');
      lines[at] = (a[1] * b[3] - a[3] * b[1]) * scale;
      lines[at + 1] = (a[3] * b[0] - a[0] * b[3]) * scale;
      lines[at + 3] = (a[2] * b[1] - a[1] * b[2]) * scale;
      lines[at + 4] = (a[0] * b[2] - a[2] * b[0]) * scale;
      lines[at + 5] = -1;
      at += LINE;
    }
  }
  return lines;
}
