/** A camera's six planes in view space, four to a vector, and spheres and boxes against them. */
import { CullState, FrustumResult } from '../../src/draw/cull/records';
import { address, setVector, vector } from '../memory';
import { applyToPoint, sum, sumOfSizes, transform } from '../vectors';

/** After the four coefficients of some planes come the lengths of their normals. */
const LENGTHS = 16;
const ALL_LANES = 0b1111;
const NEAR_LANE = 0b0001;

/** From the projection's columns. Depth runs from 0 to w, where x and y run from -w. */
export function derivePlanes(state: usize): void {
  for (let i = 0; i < 16; i += 4) {
    const column = vector(state, CullState.Projection + i);
    const x = f32x4.extract_lane(column, 0);
    const y = f32x4.extract_lane(column, 1);
    const z = f32x4.extract_lane(column, 2);
    const w = f32x4.extract_lane(column, 3);
    setVector(state, CullState.SidePlanes + i, f32x4(w + x, w - x, w + y, w - y));
    setVector(state, CullState.EndPlanes + i, f32x4(w - z, z, z, z));
  }
  measureNormals(state + address(CullState.SidePlanes));
  measureNormals(state + address(CullState.EndPlanes));
}

/** `Outside` only where that is sure, and `InView` alone only where it is clear of all planes. It does not branch. */
export function classifySphere(state: usize, center: v128, radius: f32): i32 {
  const sides = state + address(CullState.SidePlanes);
  const ends = state + address(CullState.EndPlanes);
  const fromSides = applyToPoint(sides, center);
  const toSides = f32x4.mul(vector(sides, LENGTHS), f32x4.splat(radius));
  const toEnds = f32x4.mul(vector(ends, LENGTHS), f32x4.splat(radius));
  const clear = v128.and(f32x4.gt(fromSides, toSides), f32x4.gt(applyToPoint(ends, center), toEnds));
  const frustum = select(
    FrustumResult.InView,
    FrustumResult.InView | FrustumResult.OnEdge,
    i32x4.bitmask(clear) === ALL_LANES,
  );
  return select(FrustumResult.Outside, frustum, i32x4.bitmask(f32x4.lt(fromSides, f32x4.neg(toSides))));
}

/** A box is its centre and three half edges: the box as it lies, not one around it. With a NaN, it is outside. */
export function classifyBox(state: usize, center: v128, a: v128, b: v128, c: v128): i32 {
  const sides = crossedPlanes(state + address(CullState.SidePlanes), center, a, b, c);
  const ends = crossedPlanes(state + address(CullState.EndPlanes), center, a, b, c);
  if ((sides | ends) < 0) return FrustumResult.Outside;
  return FrustumResult.InView | (sides ? FrustumResult.OnEdge : 0) | (ends & NEAR_LANE ? FrustumResult.AtNearPlane : 0);
}

/** A bit for each of four planes that a box reaches past, or -1 where all of it lies past one. */
function crossedPlanes(planes: usize, center: v128, a: v128, b: v128, c: v128): i32 {
  const x = vector(planes, 0);
  const y = vector(planes, 4);
  const z = vector(planes, 8);
  const distance = f32x4.add(transform(x, y, z, center), vector(planes, 12));
  const reach = sumOfSizes(transform(x, y, z, a), transform(x, y, z, b), transform(x, y, z, c));
  const touches = i32x4.bitmask(f32x4.ge(distance, f32x4.neg(reach))) === ALL_LANES;
  return select(i32x4.bitmask(f32x4.le(distance, reach)), -1, touches);
}

function measureNormals(planes: usize): void {
  const x = vector(planes, 0);
  const y = vector(planes, 4);
  const z = vector(planes, 8);
  setVector(planes, LENGTHS, f32x4.sqrt(sum(f32x4.mul(x, x), f32x4.mul(y, y), f32x4.mul(z, z))));
}
