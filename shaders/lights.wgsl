#if LIT
struct Incoming {
  // Towards the light.
  direction: vec3f,
  color: vec3f,
}

// Most scenes have one directional light, and need no loop for it. It is the one that casts shadows, if any does.
fn sunlight(in: Varyings, normal: vec3f) -> Incoming {
  let tile = in.surface >> HIGH_SHIFT;
  var sun = Incoming(tiles[tile].sunDirection, tiles[tile].sunColor);
  #if SHADOWS
  sun.color *= sampleShadow(tile, in.viewPosition, normal);
  #endif
  return sun;
}

fn incoming(in: Varyings, index: u32) -> Incoming {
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
  return light;
}

fn irradiance(light: Incoming, normal: vec3f) -> vec3f {
  return light.color * max(dot(normal, light.direction), 0);
}
#endif

#if LAMBERT
fn shadeLambert(in: Varyings, base: vec3f, normal: vec3f) -> vec3f {
  let tile = in.surface >> HIGH_SHIFT;
  var sum = tiles[tile].ambient + irradiance(sunlight(in, normal), normal);
  #if MORE_LIGHTS
  for (var index = tiles[tile].firstLight; index < tiles[tile].endLight; index++) {
    sum += irradiance(incoming(in, index), normal);
  }
  #endif
  return base * sum;
}
#endif
