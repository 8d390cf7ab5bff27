#if ENVIRONMENT
// A scene's environment map as a source of light. src/assets/environment/probe-layout.ts describes the texture.
struct Probe {
  // From view space.
  rotation: mat3x3f,
  layer: u32,
  intensity: f32,
}

fn probeOf(tile: u32) -> Probe {
  let words = tiles[tile].toMap;
  let last = tiles[tile].toMapAndProbe;
  // The rotation's scale does not matter.
  let low = vec4f(bitcast<vec4i>(words << vec4u(16)));
  let high = vec4f(bitcast<vec4i>(words & vec4u(0xffff0000)));
  let rotation = mat3x3f(low.x, high.x, low.y, high.y, low.z, high.z, low.w, high.w, f32(bitcast<i32>(last << 16)));
  return Probe(rotation, last >> 16, tiles[tile].mapIntensity);
}

// Where a direction of view space lies in an octahedral map, from 0 to 1.
fn probePoint(probe: Probe, direction: vec3f) -> vec2f {
  let turned = direction * probe.rotation;
  let point = turned / max(dot(abs(turned), vec3f(1)), 1e-30);
  let fold = min(point.y, 0);
  return (point.xz + select(vec2f(-fold), vec2f(fold), point.xz < vec2f(0))) * 0.5 + 0.5;
}

fn sampleProbe(probe: Probe, point: vec2f, level: u32) -> vec3f {
  let blurredSide = max(BLURRED_SIDE >> level, MIN_SIDE);
  let blurred = vec3u((level + 1) * LEVEL_STRIDE - blurredSide, PROBE_WIDTH, blurredSide);
  let square = vec3f(select(blurred, vec3u(0, 0, PROBE_WIDTH), level == 0));
  let texel = square.xy + 0.5 + point * (square.z - 1);
  let uv = texel * (1 / vec2f(vec2u(PROBE_WIDTH, PROBE_HEIGHT)));
  return textureSampleLevel(probes, probeSampler, uv, probe.layer, 0).rgb * probe.intensity;
}

// What a white matt surface returns.
fn diffuseEnvironment(probe: Probe, normal: vec3f) -> vec3f {
  return sampleProbe(probe, probePoint(probe, normal), PROBE_LEVELS - 1);
}

// The mean radiance in a lobe. `blur` runs from 0, for the least roughness, to 1.
fn specularEnvironment(probe: Probe, direction: vec3f, blur: f32) -> vec3f {
  let point = probePoint(probe, direction);
  let level = blur * f32(PROBE_LEVELS - 1);
  let sharper = min(u32(level), PROBE_LEVELS - 2);
  return mix(sampleProbe(probe, point, sharper), sampleProbe(probe, point, sharper + 1), level - f32(sharper));
}
#endif
