#if SHADOWS
// All lengths here are in texels of the shadow map, depth included.

// Keeps the facets of a smooth-shaded mesh from shadowing each other where the light grazes.
const NORMAL_OFFSET = 0.6;
// Covers rounding, and the snapping of vertices to the raster.
const DEPTH_SLACK = 0.25;
const SLOPE_SLACK = 0.15;
const MAX_SLOPE = 12.0;

// Filters 4x4 texels with a tent. Each is compared with the receiver's own plane at that texel, not with the depth
// at the centre, so a wide filter needs no large bias and shadows stay on their casters' feet.
fn sampleShadow(tile: u32, fragment: Fragment, normal: vec3f) -> f32 {
  let toMap = Affine(shadows[tile].toMapX, shadows[tile].toMapY, shadows[tile].toMapZ);
  let onSurface = apply(toMap, vec4f(fragment.at.viewPosition, 1));
  let plane = cross(apply(toMap, vec4f(fragment.dx.viewPosition, 0)), apply(toMap, vec4f(fragment.dy.viewPosition, 0)));
  let mapNormal = safeNormalize(apply(toMap, vec4f(normal, 0)));
  let position = onSurface + mapNormal * NORMAL_OFFSET * length(mapNormal.xy);

  // The casters were fitted inside a border, so beyond it is light. A scene with no map has a size of 0.
  let corner = round(position.xy);
  let inMap = all(corner >= vec2f(2)) && all(corner <= vec2f(shadows[tile].size - 2));
  if (!inMap) {
    return 1;
  }

  let steepness = max(abs(plane.z), max(length(plane.xy) / MAX_SLOPE, 1e-30));
  let slope = plane.xy / select(-steepness, steepness, plane.z < 0);
  let depth = position.z + DEPTH_SLACK + SLOPE_SLACK * length(slope);
  let depthRange = shadows[tile].depthRange;
  let origin = shadows[tile].origin + corner;
  let texel = 1 / vec2f(textureDimensions(shadowMap));

  var lit = 0.0;
  var total = 0.0;
  for (var quad = 0u; quad < 4; quad++) {
    let center = vec2f(vec2u(quad & 1, quad >> 1)) * 2 - 1;
    let stored = textureGather(shadowMap, shadowSampler, (origin + center) * texel);
    // In the order in which a gather returns its texels.
    let dx = corner.x + center.x - position.x + vec4f(-0.5, 0.5, 0.5, -0.5);
    let dy = corner.y + center.y - position.y + vec4f(0.5, 0.5, -0.5, -0.5);
    let weights = (2 - abs(dx)) * (2 - abs(dy));
    // A texel that nothing was drawn on holds 0.
    let expected = max(depth + slope.x * dx + slope.y * dy, vec4f(0));
    lit += dot(weights, step(stored * depthRange, expected));
    total += dot(weights, vec4f(1));
  }
  return lit / total;
}
#endif
