import { mat4, vec3 } from 'gl-matrix';
import { checkInteger } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { ClipDepth } from '../api/types.js';
import { farDistance } from './geometry.js';
import type { ModelReader } from './model-reader.js';

export const FREE_CAMERA = -1;

/** How many of the model's extents the free camera stands from its centre. */
const FREE_DISTANCE = 1.5;
const DEGREES = Math.PI / 180;

/** A view's edges at a distance of 1, or in metres for an orthographic one. Without a width, a tile's shape sets it. */
interface Window {
  isOrthographic: boolean;
  centerX: number;
  centerY: number;
  halfWidth?: number;
  halfHeight: number;
}

/** A model's cameras, and MuJoCo's free one. */
export class Cameras {
  readonly names: string[];
  /** The free camera's pose, in the layout of `cam_xpos` and `cam_xmat`. */
  readonly freePose: { cam_xpos: number[]; cam_xmat: number[] };
  /** The free camera's comes first. */
  private readonly windows: Window[];
  private readonly near: number;
  private readonly far: number;
  private readonly matrix = new Float64Array(16);

  constructor(
    reader: ModelReader,
    private readonly clipDepth: ClipDepth,
  ) {
    const { vis, stat } = reader.model;
    const indices = Array.from({ length: reader.count('cam_fovy') }, (_, index) => index);
    this.names = indices.map((index) => nameAt(reader, reader.number('name_camadr', index, -1)));
    this.windows = [
      windowOfAngle(vis.global.fovy, Boolean(vis.global.orthographic)),
      ...indices.map((index) => windowOf(reader, index)),
    ];
    this.near = vis.map.znear * stat.extent;
    this.far = farDistance(reader);

    const [azimuth, elevation] = [vis.global.azimuth * DEGREES, vis.global.elevation * DEGREES];
    const back = [
      -Math.cos(elevation) * Math.cos(azimuth),
      -Math.cos(elevation) * Math.sin(azimuth),
      -Math.sin(elevation),
    ];
    const right = [Math.sin(azimuth), -Math.cos(azimuth), 0];
    const up = vec3.cross([], back, right);
    this.freePose = {
      cam_xpos: back.map((value, axis) => stat.center[axis] + FREE_DISTANCE * stat.extent * value),
      cam_xmat: [0, 1, 2].flatMap((axis) => [right[axis], up[axis], back[axis]]),
    };
  }

  indexOf(camera: string | number): number {
    if (typeof camera !== 'string') return checkInteger('camera', camera, FREE_CAMERA, this.names.length - 1);
    const index = camera ? this.names.indexOf(camera) : -1;
    if (index >= 0) return index;
    const known = this.names.filter(Boolean).map((name) => JSON.stringify(name));
    const hint =
      known.length > 0 ? `It has ${known.join(', ')}.` : 'It has no named cameras, and -1 is the free camera.';
    throw new ManyviewError('unknown-name', `The model has no camera named ${JSON.stringify(camera)}. ${hint}`);
  }

  /** The next call writes over the matrix. */
  projection(camera: number, aspect: number): Float64Array {
    const { matrix, near, far } = this;
    const { isOrthographic, centerX, centerY, halfHeight, halfWidth = halfHeight * aspect } = this.windows[camera + 1];
    const [make, scale] = isOrthographic ? [mat4.ortho, 1] : [mat4.frustum, near];
    const [left, right] = [scale * (centerX - halfWidth), scale * (centerX + halfWidth)];
    make(matrix, left, right, scale * (centerY - halfHeight), scale * (centerY + halfHeight), near, far);
    if (this.clipDepth === 'zero-to-one') for (let z = 2; z < 16; z += 4) matrix[z] = (matrix[z] + matrix[z + 1]) / 2;
    return matrix;
  }
}

/** @param fovy In degrees, or the height in metres of an orthographic view. */
function windowOfAngle(fovy: number, isOrthographic: boolean): Window {
  return {
    isOrthographic,
    centerX: 0,
    centerY: 0,
    halfHeight: isOrthographic ? fovy / 2 : Math.tan((fovy * DEGREES) / 2),
  };
}

function windowOf(reader: ModelReader, camera: number): Window {
  const isOrthographic = Boolean(reader.number('cam_projection', camera, reader.number('cam_orthographic', camera, 0)));
  const [width, height] = reader.count('cam_sensorsize') > 0 ? reader.row('cam_sensorsize', camera, 2) : [0, 0];
  if (isOrthographic || !(width > 0 && height > 0))
    return windowOfAngle(reader.number('cam_fovy', camera), isOrthographic);
  const [fx, fy, cx, cy] = reader.row('cam_intrinsic', camera, 4);
  return {
    isOrthographic,
    centerX: cx / fx,
    centerY: -cy / fy,
    halfWidth: width / 2 / fx,
    halfHeight: height / 2 / fy,
  };
}

/** `names` holds all names as UTF-8, each ending in a zero. */
function nameAt(reader: ModelReader, start: number): string {
  const names = reader.array('names');
  const bytes: number[] = [];
  for (let at = start; names[at]; at++) bytes.push(names[at]);
  return new TextDecoder().decode(Uint8Array.from(bytes));
}
