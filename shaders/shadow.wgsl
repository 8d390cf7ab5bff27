#if SHADOWS
// All lengths here are in texels of the shadow map, depth included.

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
// Enough for the corner between two walls.
const WALL_TOLERANCE = 3.0;
const EMPTY = -1e9f;

// A receiver's plane in one shadow map.
struct Receiver {
  texel: vec2i,
  layer: u32,
  depthScale: f32,
  // The plane's depth at that texel's centre, and its change to the next ones.
  depth: f32,
  slope: vec2f,
}

// How far the caster in a texel lies above the receiver's own plane. So a wide filter needs no large bias.
fn casterHeight(receiver: Receiver, offset: vec2f) -> f32 {
  let stored = textureLoad(shadowMaps, receiver.texel + vec2i(offset), receiver.layer, 0);
  // A texel that nothing was drawn on holds 0.
  return select(stored * receiver.depthScale - receiver.depth - dot(receiver.slope, offset), EMPTY, stored == 0);
}

// The share of a light that reaches a fragment. `first` is the light's first record.
fn sampleShadow(first: u32, fragment: Fragment, normal: vec3f) -> f32 {
  let viewPosition = fragment.at.viewPosition;
  var index = first;
  while (viewPosition.z * shadows[index].end.x > shadows[index].end.y) {
    index++;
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
  let position = onSurface + mapNormal * NORMAL_OFFSET * length(mapNormal.xy);

  // The casters were fitted inside a border, so beyond it is light.
  let sideAndLayer = (*record).sideAndLayer;
  let center = floor(position.xy) + 0.5;
  let inMap = all(center > vec2f(REACH)) && all(center < vec2f(f32(sideAndLayer & 0xffff) - REACH));
  if (!inMap) {
    return 1;
  }
  let origin = (*record).origin;
  let texel = vec2i(vec2u(origin & 0xffff, origin >> 16)) + vec2i(center);
  let depth = onSurface.z + dot(slope, center - onSurface.xy);
  let receiver = Receiver(texel, sideAndLayer >> 16, depthScale, depth, slope);
  let lift = max(dot(position - onSurface, vec3f(-slope, 1)), 0);
  let slack = DEPTH_SLACK + SLOPE_SLACK * length(slope);

  // A quadratic B-spline over 3x3 texels.
  let away = position.xy - center;
  let weights = mat3x2f(0.5 * (0.5 - away) * (0.5 - away), 0.75 - away * away, 0.5 * (0.5 + away) * (0.5 + away));
  var shadowed = 0.0;
  var total = 1e-6;
  var middle = 0.0;
  // The offset of the highest caster, and its height.
  var highest = vec3f(0, 0, EMPTY);
  for (var row = 0; row < 3; row++) {
    for (var column = 0; column < 3; column++) {
      let offset = vec2f(vec2i(column, row) - 1);
      let height = casterHeight(receiver, offset);
      // The receiver is a caster too, so an empty texel lies past its edge and tells nothing.
      let weight = select(weights[column].x * weights[row].y, 0, height == EMPTY);
      shadowed += select(0, weight, height > slack + lift);
      total += weight;
      middle = select(middle, height, row == 1 && column == 1);
      highest = select(highest, vec3f(offset, height), height > highest.z);
    }
  }

  // At the foot of a wall the filter reaches through to the lit side. So find the wall's plane from two more texels,
  // and see whether the fragment is behind it. The eye is on the same side, and tells it more surely than the fragment.
  let outwards = select(vec2f(-1), vec2f(1), highest.xy > away);
  let beside = vec2f(casterHeight(receiver, highest.xy + vec2f(outwards.x, 0)), casterHeight(receiver, highest.xy + vec2f(0, outwards.y)));
  let rise = (beside - highest.z) * outwards;
  let wallHeight = highest.z + dot(rise, onSurface.xy - center - highest.xy);
  let towardsEye = safeNormalize(mix(vec3f(0, 0, 1), -viewPosition, (*record).perspective) * turn);
  let wallSlope = length(rise);
  let eyeHeight = dot(vec3f(rise + slope, -1), towardsEye);
  let isBehind = eyeHeight > -0.05 * wallSlope && wallHeight + eyeHeight > 0;
  // Two casters above one another may line up by chance, but then the middle texel is not on their plane.
  let isFlat = abs(max(highest.z - dot(rise, highest.xy), 0) - max(middle, 0)) < WALL_TOLERANCE;
  let isWall = highest.z > slack && wallHeight < WALL_DISTANCE * wallSlope && wallSlope < MAX_WALL_SLOPE && isFlat;
  return select(1 - shadowed / total, 0, isWall && isBehind);
}
#endif
