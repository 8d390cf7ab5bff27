/** Where a box lies on the screen. `projectBox` leaves its results in this module's variables. */
import { CullState } from '../../src/draw/cull/records';
import { address, float, vector } from '../memory';
import { apply, applyToPoint, timesX, timesY, timesZ, transform } from '../vectors';

/** Left, top, right and bottom, in pixels of the tile, and not cut to it. */
export let rectangle: v128 = f32x4.splat(0);
/** The depth buffer's value at the nearest corner. */
export let nearestDepth: f32 = 0;

/**
 * Returns false for a box that the near plane cuts, which is taken to cover the whole tile.
 * `x`, `y`, `z` and `origin` are the columns of its model-view matrix.
 */
export function projectBox(state: usize, box: usize, x: v128, y: v128, z: v128, origin: v128): bool {
  const projection = state + address(CullState.Projection);
  const half = vector(box, 3);
  const middle = applyToPoint(projection, f32x4.add(transform(x, y, z, vector(box, 0)), origin));
  const a = apply(projection, timesX(x, half));
  const b = apply(projection, timesY(y, half));
  const c = apply(projection, timesZ(z, half));

  let least = f32x4.splat(Infinity);
  let most = f32x4.splat(-Infinity);
  let isCut = false;
  for (let i = 0; i < 8; i++) {
    const corner = f32x4.add(f32x4.add(middle, signed(a, i & 1)), f32x4.add(signed(b, i & 2), signed(c, i & 4)));
    const w = f32x4.extract_lane(corner, 3);
    if (!(w > 0 && f32x4.extract_lane(corner, 2) < w)) isCut = true;
    const projected = f32x4.div(corner, f32x4.splat(w));
    least = f32x4.pmin(least, projected);
    most = f32x4.pmax(most, projected);
  }

  const width = float(state, CullState.TileWidth);
  const height = float(state, CullState.TileHeight);
  const halfTile = f32x4(width / 2, height / 2, width / 2, height / 2);
  const sides = v128.shuffle<f32>(least, most, 0, 5, 4, 1);
  rectangle = isCut
    ? f32x4(0, 0, width, height)
    : f32x4.mul(f32x4.add(f32x4.mul(sides, f32x4(1, -1, 1, -1)), f32x4.splat(1)), halfTile);
  nearestDepth = isCut ? 1 : f32x4.extract_lane(most, 2);
  return !isCut;
}

export function areaOf(sides: v128): f32 {
  return (
    (f32x4.extract_lane(sides, 2) - f32x4.extract_lane(sides, 0)) *
    (f32x4.extract_lane(sides, 3) - f32x4.extract_lane(sides, 1))
  );
}

/** The pixels of the tile that have a sample in `rectangle`, from the first to one past the last. */
export function coveredPixels(state: usize): v128 {
  const reach = float(state, CullState.SampleReach);
  const first = f32x4.ceil(f32x4.sub(rectangle, f32x4.splat(0.5 + reach)));
  const end = f32x4.floor(f32x4.add(rectangle, f32x4.splat(0.5 + reach)));
  const width = float(state, CullState.TileWidth);
  const height = float(state, CullState.TileHeight);
  const sides = v128.shuffle<f32>(first, end, 0, 1, 6, 7);
  return f32x4.pmin(f32x4(width, height, width, height), f32x4.pmax(f32x4.splat(0), sides));
}

function signed(vector: v128, isNegative: i32): v128 {
  return isNegative ? f32x4.neg(vector) : vector;
}
