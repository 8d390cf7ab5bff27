#if LIT
struct Incoming {
  // Towards the light.
  direction: vec3f,
  color: vec3f,
}

// The share of the shadow-casting light that arrives.
fn unshadowed(in: Varyings, normal: vec3f) -> f32 {
  #if SHADOWS
  return sampleShadow(in.surface >> HIGH_SHIFT, in.viewPosition, normal);
  #else
  return 1;
  #endif
}

fn incoming(in: Varyings, index: u32, sunlight: f32) -> Incoming {
  var light = Incoming(lights[index].vector, lights[index].color);
  #if POINT_LIGHTS
  if (lights[index].isPoint != 0) {
    let offset = light.direction - in.viewPosition;
    let squared = dot(offset, offset);
    let relative = squared * lights[index].inverseRange * lights[index].inverseRange;
    let window = saturate(1 - relative * relative);
    light = Incoming(safeNormalize(offset), light.color * (window * window / (1 + squared)));
  }
  #endif
  #if SHADOWS
  light.color *= select(1, sunlight, index == tiles[in.surface >> HIGH_SHIFT].shadowLight);
  #endif
  return light;
}
#endif

#if LAMBERT
fn shadeLambert(in: Varyings, base: vec3f, normal: vec3f) -> vec3f {
  let tile = in.surface >> HIGH_SHIFT;
  let sunlight = unshadowed(in, normal);
  let end = tiles[tile].endLight;
  var sum = vec3f(tiles[tile].ambient);
  for (var index = tiles[tile].firstLight; index < end; index++) {
    let light = incoming(in, index, sunlight);
    sum += light.color * max(dot(normal, light.direction), 0);
  }
  return base * sum;
}
#endif
