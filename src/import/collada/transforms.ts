import { mat4, vec3 } from 'gl-matrix';
import { quote } from '../../api/errors.js';
import { identity } from '../geometry.js';
import { type ColladaDocument, child, children, describe, type Element } from './document.js';

/** The matrix from the file's units to metres and, unless `keepUpAxis`, from its up axis to +Y. */
export function rootTransform(document: ColladaDocument, keepUpAxis: boolean): Float64Array {
  const asset = child(document.root, 'asset');
  const stated = child(asset, 'unit')?.attributes.meter ?? '1';
  const s = Number(stated.replace(',', '.'));
  if (!(s > 0 && Number.isFinite(s)))
    throw document.job.invalid(`its unit is ${quote(stated)} metres, which is no length`);
  const up = keepUpAxis ? 'Y_UP' : child(asset, 'up_axis')?.text.trim().toUpperCase();
  if (up === 'Z_UP') return Float64Array.of(s, 0, 0, 0, 0, 0, -s, 0, 0, s, 0, 0, 0, 0, 0, 1);
  if (up === 'X_UP') return Float64Array.of(0, s, 0, 0, -s, 0, 0, 0, 0, 0, s, 0, 0, 0, 0, 1);
  return mat4.fromScaling(identity(), [s, s, s]) as Float64Array;
}

/** COLLADA writes a matrix row by row. */
export function readMatrix(element: Element, document: ColladaDocument): Float64Array {
  return mat4.transpose(identity(), document.finite(element, 16)) as Float64Array;
}

/** The product of a node's transformation elements, in their order. */
export function localTransform(node: Element, document: ColladaDocument): Float64Array {
  const local = identity();
  for (const step of children(node)) {
    if (step.name === 'matrix') mat4.multiply(local, local, readMatrix(step, document));
    else if (step.name === 'translate') mat4.translate(local, local, document.finite(step, 3));
    else if (step.name === 'scale') mat4.scale(local, local, document.finite(step, 3));
    else if (step.name === 'rotate') {
      const [x, y, z, degrees] = document.finite(step, 4);
      mat4.rotate(local, local, (degrees * Math.PI) / 180, [x, y, z]);
    } else if (step.name === 'lookat') {
      const values = document.finite(step, 9);
      mat4.multiply(local, local, mat4.targetTo(identity(), values.slice(0, 3), values.slice(3, 6), values.slice(6)));
    } else if (step.name === 'skew') mat4.multiply(local, local, skew(step, document));
  }
  return local;
}

/** RenderMan's: points shift along the second axis, so far that the first axis turns by the angle. */
function skew(element: Element, document: ColladaDocument): Float64Array {
  const [degrees, ...axes] = document.finite(element, 7);
  const [turned, along] = [axes.slice(0, 3), vec3.normalize([0, 0, 0], axes.slice(3))];
  const parallel = vec3.dot(turned, along);
  const across = vec3.scaleAndAdd([0, 0, 0], turned, along, -parallel);
  const height = vec3.length(across);
  if (height === 0) throw document.job.invalid(`the axes of ${describe(element)} are parallel`);
  const shear = Math.tan(Math.atan2(parallel, height) + (degrees * Math.PI) / 180) - parallel / height;
  const matrix = identity();
  for (let column = 0; column < 3; column++) {
    for (let row = 0; row < 3; row++) matrix[4 * column + row] += (shear * along[row] * across[column]) / height;
  }
  return matrix;
}
