import { mat4, quat } from 'gl-matrix';
import { identity } from '../description.js';
import type { Element } from './xml.js';

/** The matrix of an element's `<origin>`. Roll, pitch and yaw turn about the fixed X, Y and Z axes, in that order. */
export function originOf(element: Element | undefined): Float64Array {
  const matrix = identity();
  const origin = element?.child('origin');
  if (!origin) return matrix;
  mat4.translate(matrix, matrix, origin.numbers('xyz', [3], [0, 0, 0]));
  // URDF 1.1 has a quaternion in place of the angles.
  const rotation = quat.normalize([], origin.numbers('quat_xyzw', [4], [0, 0, 0, 1]));
  mat4.multiply(matrix, matrix, mat4.fromQuat(identity(), rotation));
  const [roll, pitch, yaw] = origin.numbers('rpy', [3], [0, 0, 0]);
  mat4.rotateZ(matrix, matrix, yaw);
  mat4.rotateY(matrix, matrix, pitch);
  mat4.rotateX(matrix, matrix, roll);
  return matrix;
}
