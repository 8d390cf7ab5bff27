#if SHADOWS
// All lengths here are in texels of the shadow map, depth included. A caster's height is how far it lies above the
// receiver's own plane in that texel. Comparing those, a wide filter needs no large bias.

// Keeps the facets of a smooth-shaded mesh from shadowing each other where the light grazes.
const NORMAL_OFFSET = 0.6;
// Covers rounding, and the snapping of vertices to the raster.
const DEPTH_SLACK = 0.25;
const SLOPE_SLACK = 0.15;
const MAX_SLOPE = 12.0;
// The texels that the filter and the search for a wall read, from the one in the middle.
const REACH = 2.0;
// A wall rises from the receiver within this distance, and no more steeply than this: else it is an edge in mid-air.
const WALL_DISTANCE = 2.0;
const MAX_WALL_SLOPE = 40.0;
// How far a wall may be from flat, plus this share of its slope: enough for the corner between two.
const WALL_TOLERANCE = 3.0;
const WALL_TOLERANCE_SHARE = 0.3;
// The height in a texel that nothing was drawn on.
const EMPTY = -1e9f;

// A fragment in one shadow map, counted from the centre of the filter's middle texel.
struct Receiver {
  // That texel in the texture.
  texel: vec2f,
  layer: u32,
  depthScale: f32,
  point: vec2f,
  // The depth of the fragment's plane at that centre, and its change to the next ones.
  depth: f32,
  slope: vec2f,
  towardsEye: vec3f,
}

// The heights of three texels in a row, from the depths that they store.
fn heightsOf(receiver: Receiver, stored: vec3f, row: f32) -> vec3f {
  let plane = receiver.depth + receiver.slope.y * row + receiver.slope.x * vec3f(-1, 0, 1);
  return select(stored * receiver.depthScale - plane, vec3f(EMPTY), stored == vec3f(0));
}

// The heights of the 3x3 texels, a row of the map in each column.
fn heightsAround(receiver: Receiver) -> mat3x3f {
  let size = 1 / vec2f(textureDimensions(shadowMaps));
  let corners = (receiver.texel.xyxy + vec4f(-0.5, -0.5, 0.5, 0.5)) * size.xyxy;
  let topLeft = textureGather(shadowMaps, shadowSampler, corners.xy, receiver.layer);
  let topRight = textureGather(shadowMaps, shadowSampler, corners.zy, receiver.layer);
  let bottomLeft = textureGather(shadowMaps, shadowSampler, corners.xw, receiver.layer);
  let bottomRight = textureGather(shadowMaps, shadowSampler, corners.zw, receiver.layer);
  return mat3x3f(
    heightsOf(receiver, vec3f(topLeft.wz, topRight.z), -1),
    heightsOf(receiver, vec3f(topLeft.xy, topRight.y), 0),
    heightsOf(receiver, vec3f(bottomLeft.xy, bottomRight.y), 1));
}

fn heightAt(receiver: Receiver, offset: vec2f) -> f32 {
  let stored = textureLoad(shadowMaps, vec2i(receiver.texel + offset), receiver.layer, 0);
  return heightsOf(receiver, vec3f(stored), offset.y).y - receiver.slope.x * offset.x;
}

// The place and the height of the highest texel of a row, if that is higher than `best`.
fn higherOf(best: vec3f, heights: vec3f, row: f32) -> vec3f {
  let height = max(heights.x, max(heights.y, heights.z));
  let column = select(select(1.0, 0.0, height == heights.y), -1.0, height == heights.x);
  return select(best, vec3f(column, row, height), height > best.z);
}

// At the foot of a wall, the filter reaches through to the lit side. So this finds the wall's plane from two more
// texels, and tells whether the fragment is behind it.
fn isBehindWall(receiver: Receiver, heights: mat3x3f, slack: f32) -> bool {
  let highest = higherOf(higherOf(higherOf(vec3f(0, 0, EMPTY), heights[0], -1), heights[1], 0), heights[2], 1);
  let outwards = select(vec2f(-1), vec2f(1), highest.xy > receiver.point);
  let beside = vec2f(heightAt(receiver, highest.xy + vec2f(outwards.x, 0)), heightAt(receiver, highest.xy + vec2f(0, outwards.y)));
  let rise = (beside - highest.z) * outwards;
  let steepness = length(rise);
  let inMiddle = highest.z - dot(rise, highest.xy);
  let overFragment = inMiddle + dot(rise, receiver.point);
  let tolerance = WALL_TOLERANCE + WALL_TOLERANCE_SHARE * steepness;
  // Two casters above one another may line up by chance, but then the middle texel is not on their plane.
  let isFlat = abs(max(inMiddle, 0) - max(heights[1].y, 0)) < tolerance;
  let isWall = (highest.z > slack) & isFlat & (overFragment < WALL_DISTANCE * steepness) & (steepness < MAX_WALL_SLOPE);
  // The eye is on the fragment's side, and further from the wall, so it settles what rounding would not.
  let overEye = dot(vec3f(rise + receiver.slope, -1), receiver.towardsEye);
  return isWall & (overEye > -0.05 * steepness) & (overFragment + overEye > 0);
}

// The weights of a quadratic B-spline for three texels, at an offset from the middle one.
fn splineWeights(offset: f32) -> vec3f {
  let distances = vec3f(0.5 - offset, offset, 0.5 + offset);
  return distances * distances * vec3f(0.5, -1, 0.5) + vec3f(0, 0.75, 0);
}

// 1 for each height that is over a level.
fn over(heights: mat3x3f, level: f32) -> mat3x3f {
  return mat3x3f(vec3f(heights[0] > vec3f(level)), vec3f(heights[1] > vec3f(level)), vec3f(heights[2] > vec3f(level)));
}

// The share of a light that reaches a fragment. `first` is the light's first record.
fn sampleShadow(first: u32, fragment: Fragment, normal: vec3f) -> f32 {
  let viewPosition = fragment.at.viewPosition;
  var index = first;
  loop {
    let end = shadows[index].end;
    let isBeyond = viewPosition.z * end.x > end.y;
    index += u32(isBeyond);
    continuing {
      break if !isBeyond;
    }
  }
  let record = &shadows[index];
  let rows = mat3x4f((*record).toMapX, (*record).toMapY, (*record).toMapZ);
  var onSurface = vec4f(viewPosition, 1) * rows;
  // For directions at the fragment.
  var turn = mat3x3f(rows[0].xyz, rows[1].xyz, rows[2].xyz);
  var depthScale = (*record).depthScale;
  #if SPOT_SHADOWS
  let rowW = (*record).toMapW;
  let w = max(dot(vec4f(viewPosition, 1), rowW), 1e-9);
  onSurface = vec3f(onSurface.xy / w, onSurface.z);
  turn = mat3x3f(turn[0] - onSurface.x * rowW.xyz, turn[1] - onSurface.y * rowW.xyz, turn[2] * w - onSurface.z * rowW.xyz);
  depthScale *= w;
  #endif

  let plane = cross(fragment.dx.viewPosition * turn, fragment.dy.viewPosition * turn);
  let steepness = max(abs(plane.z), max(length(plane.xy) / MAX_SLOPE, 1e-30));
  let slope = plane.xy / select(-steepness, steepness, plane.z < 0);
  let mapNormal = safeNormalize(normal * turn);
  let offset = mapNormal * NORMAL_OFFSET * length(mapNormal.xy);
  let center = floor(onSurface.xy + offset.xy) + 0.5;
  let point = onSurface.xy - center;

  let origin = (*record).origin;
  let sideAndLayer = (*record).sideAndLayer;
  let texel = vec2f(vec2u(origin & 0xffff, origin >> 16)) + center;
  let towardsEye = safeNormalize(mix(vec3f(0, 0, 1), -viewPosition, (*record).perspective) * turn);
  let receiver = Receiver(texel, sideAndLayer >> 16, depthScale, point, onSurface.z - dot(slope, point), slope, towardsEye);
  let heights = heightsAround(receiver);

  let slack = DEPTH_SLACK + SLOPE_SLACK * length(slope);
  let lift = max(dot(offset, vec3f(-slope, 1)), 0);
  let across = splineWeights(point.x + offset.x);
  let down = splineWeights(point.y + offset.y);
  // The receiver is a caster too, so an empty texel lies past its edge and tells nothing.
  let known = dot(across * over(heights, EMPTY / 2), down);
  let shadowed = dot(across * over(heights, slack + lift), down) / max(known, 1e-6);
  // The casters were fitted inside a border, so beyond it is light.
  let isInMap = all((center > vec2f(REACH)) & (center < vec2f(f32(sideAndLayer & 0xffff) - REACH)));
  return select(1, select(1 - shadowed, 0, isBehindWall(receiver, heights, slack)), isInMap);
}
#endif
