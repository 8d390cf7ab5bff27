/** The columns of a mesh's model-view matrix. A node's matrix is columns of `f32`, and a transform is rows of `f64`. */
import { CullState } from '../../src/draw/cull/records';
import { address, float, int, setFloat, setInt, setVector, vector } from '../memory';
import { cross, dot, larger, sum, transform } from '../vectors';

/** Lays the view out as the functions below take it. */
export function deriveView(state: usize): void {
  const view = state + address(CullState.View);
  for (let index = 0; index < 4; index++) {
    const xy = f64x2(element<f64>(view, 0, index), element<f64>(view, 1, index));
    setVector(state, CullState.ViewColumns + index * 8, xy);
    setVector(state, CullState.ViewColumns + index * 8 + 4, f64x2(element<f64>(view, 2, index), 0));
  }
  const x = axis<f64>(view, 0);
  const y = axis<f64>(view, 1);
  const z = axis<f64>(view, 2);
  setVector(state, CullState.ViewAxes, x);
  setVector(state, CullState.ViewAxes + 4, y);
  setVector(state, CullState.ViewAxes + 8, z);
  setInt(state, CullState.ViewMirrors, mirrors<f64>(view));
  // Gershgorin's bound, which is exact for a turn and an even scale.
  const skew = abs(dot(x, y)) + abs(dot(y, z)) + abs(dot(z, x));
  setFloat(state, CullState.SquaredStretch, larger(dot(x, x), larger(dot(y, y), dot(z, z))) + skew);
}

export function axisInView<Element>(state: usize, matrix: usize, index: i32): v128 {
  const axes = state + address(CullState.ViewAxes);
  return transform(vector(axes, 0), vector(axes, 4), vector(axes, 8), axis<Element>(matrix, index));
}

/** One element of the model-view matrix, in doubles. */
export function exactElement<Element>(state: usize, matrix: usize, row: i32, column: i32): f64 {
  const view = state + address(CullState.View);
  let total = column === 3 ? element<f64>(view, row, 3) : 0;
  for (let i = 0; i < 3; i++) total += element<f64>(view, row, i) * element<Element>(matrix, i, column);
  return total;
}

/** An axis of the mesh in world space. */
function axis<Element>(matrix: usize, index: i32): v128 {
  if (isNodeMatrix<Element>()) return vector(matrix, index * 4);
  const xy = f64x2(element<f64>(matrix, 0, index), element<f64>(matrix, 1, index));
  return narrow(xy, f64x2(element<f64>(matrix, 2, index), 0));
}

/** In doubles, so that a mesh and a camera far from the world's origin lose nothing. */
export function originInView<Element>(state: usize, matrix: usize): v128 {
  const columns = state + address(CullState.ViewColumns);
  const x = f64x2.splat(element<Element>(matrix, 0, 3));
  const y = f64x2.splat(element<Element>(matrix, 1, 3));
  const z = f64x2.splat(element<Element>(matrix, 2, 3));
  return narrow(twoRowsTimes(columns, x, y, z), twoRowsTimes(columns + 16, x, y, z));
}

/** No length grows by more than this on its way to view space. */
export function greatestStretch<Element>(state: usize, matrix: usize): f32 {
  const x = axis<Element>(matrix, 0);
  const y = axis<Element>(matrix, 1);
  const z = axis<Element>(matrix, 2);
  const squares = sum(f32x4.mul(x, x), f32x4.mul(y, y), f32x4.mul(z, z));
  return sqrt(dot(squares, f32x4.splat(float(state, CullState.SquaredStretch))));
}

/** Each matrix is asked apart. In their product, rounding may turn a flattened mesh either way. */
export function mirrorsInView<Element>(state: usize, matrix: usize): bool {
  return mirrors<Element>(matrix) !== int(state, CullState.ViewMirrors);
}

export function isNodeMatrix<Element>(): bool {
  return sizeof<Element>() === 4;
}

function mirrors<Element>(matrix: usize): i32 {
  return dot(axis<Element>(matrix, 0), cross(axis<Element>(matrix, 1), axis<Element>(matrix, 2))) < 0 ? 1 : 0;
}

function twoRowsTimes(columns: usize, x: v128, y: v128, z: v128): v128 {
  const first = f64x2.add(f64x2.mul(vector(columns, 0), x), f64x2.mul(vector(columns, 8), y));
  return f64x2.add(first, f64x2.add(f64x2.mul(vector(columns, 16), z), vector(columns, 24)));
}

function narrow(xy: v128, zw: v128): v128 {
  return v128.shuffle<f32>(f32x4.demote_f64x2_zero(xy), f32x4.demote_f64x2_zero(zw), 0, 1, 4, 5);
}

function element<Element>(matrix: usize, row: i32, column: i32): f64 {
  return isNodeMatrix<Element>() ? float(matrix, column * 4 + row) : load<f64>(matrix + (row * 4 + column) * 8);
}
