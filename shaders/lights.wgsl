#if LIT
struct Incoming {
  // Towards the light.
  direction: vec3f,
  color: vec3f,
}

// Most scenes have one directional light, and need no loop for it. It is the one that casts shadows, if any does.
fn sunlight(fragment: Fragment, normal: vec3f) -> Incoming {
  let tile = fragment.at.surface >> HIGH_SHIFT;
  var sun = Incoming(tiles[tile].sunDirection, tiles[tile].sunColor);
  #if SHADOWS
  sun.color *= sampleShadow(tile, fragment, normal);
  #endif
  return sun;
}

fn incoming(fragment: Fragment, index: u32) -> Incoming {
  var light = Incoming(lights[index].vector, lights[index].color);
  #if POINT_LIGHTS
  if (lights[index].isPoint != 0) {
    let offset = light.direction - fragment.at.viewPosition;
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
fn shadeLambert(fragment: Fragment, base: vec3f, normal: vec3f) -> vec3f {
  let tile = fragment.at.surface >> HIGH_SHIFT;
  var sum = tiles[tile].ambient + irradiance(sunlight(fragment, normal), normal);
  #if MORE_LIGHTS
  for (var index = tiles[tile].firstLight; index < tiles[tile].endLight; index++) {
    sum += irradiance(incoming(fragment, index), normal);
  }
  #endif
  return base * sum;
}
#endif
