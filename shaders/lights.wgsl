#if LIT
struct Incoming {
  // Towards the light.
  direction: vec3f,
  color: vec3f,
}

fn tileOf(fragment: Fragment) -> u32 {
  return fragment.at.surface >> HIGH_SHIFT;
}

// Most scenes have one directional light, and need no loop for it.
fn sunlight(fragment: Fragment, normal: vec3f) -> Incoming {
  let tile = &tiles[tileOf(fragment)];
  var sun = Incoming((*tile).sunDirection, (*tile).sunColor);
  #if SUN_SHADOWS
  sun.color *= sampleShadow((*tile).sunShadow, fragment, normal);
  #endif
  return sun;
}

#if MORE_LIGHTS
fn incoming(fragment: Fragment, normal: vec3f, index: u32) -> Incoming {
  let record = &lights[index];
  var light = Incoming((*record).vector, (*record).color);
  #if POINT_LIGHTS
  if (has((*record).pointAndShadow, 1)) {
    let offset = light.direction - fragment.at.viewPosition;
    let squared = dot(offset, offset);
    let inverseRange = (*record).inverseRange;
    let relative = squared * inverseRange * inverseRange;
    let window = saturate(1 - relative * relative);
    light = Incoming(safeNormalize(offset), light.color * (window * window / (1 + squared)));
  }
  #endif
  #if SPOT_LIGHTS
  let cone = saturate(dot((*record).cone, vec4f(light.direction, 1)));
  light.color *= cone * cone;
  #endif
  #if MORE_SHADOWS
  let shadow = (*record).pointAndShadow >> 1;
  if (shadow != 0) {
    light.color *= sampleShadow(shadow, fragment, normal);
  }
  #endif
  return light;
}
#endif
#endif

#if LAMBERT
fn irradiance(light: Incoming, normal: vec3f) -> vec3f {
  return light.color * max(dot(normal, light.direction), 0);
}

fn shadeLambert(fragment: Fragment, base: vec3f, normal: vec3f) -> vec3f {
  let tile = tileOf(fragment);
  var sum = vec3f(tiles[tile].ambient);
  #if ENVIRONMENT
  sum += diffuseEnvironment(probeOf(tile), normal);
  #endif
  #if AMBIENT_OCCLUSION
  sum *= ambientVisibility(fragment);
  #endif
  sum += irradiance(sunlight(fragment, normal), normal);
  #if MORE_LIGHTS
  let end = tiles[tile].endLight;
  for (var index = tiles[tile].firstLight; index < end; index++) {
    sum += irradiance(incoming(fragment, normal, index), normal);
  }
  #endif
  return base * sum;
}
#endif

#if AMBIENT_OCCLUSION
// The share of ambient light that reaches a fragment, as occlusion.wgsl found it.
fn ambientVisibility(fragment: Fragment) -> f32 {
  let pixel = vec2i(fragment.at.position.xy);
  #if MULTISAMPLED
  // On an edge, the pixel's centre may show another surface. Take the pixel nearby whose depth is most like this one's.
  let tile = &tiles[tileOf(fragment)];
  let projection = &projections[(*tile).projection];
  let clip = vec4f(fragment.at.viewPosition, 1) * mat2x4f((*projection).clipZ, (*projection).clipW);
  let fromCenter = vec2f(pixel) + 0.5 - (*tile).center;
  let halfSize = (*projection).halfSize;
  var best = vec2f(1, 9);
  for (var i = 0; i < 5; i++) {
    let offset = array(vec2i(0), vec2i(-1, 0), vec2i(1, 0), vec2i(0, -1), vec2i(0, 1))[i];
    let texel = textureLoad(ambientOcclusion, pixel + offset, 0);
    let error = abs(bitcast<f32>(pack4x8unorm(texel)) - clip.x / clip.y);
    best = select(best, vec2f(texel.x, error), error < best.y && all(abs(fromCenter + vec2f(offset)) < halfSize));
  }
  return best.x;
  #else
  return textureLoad(ambientOcclusion, pixel, 0).x;
  #endif
}
#endif
