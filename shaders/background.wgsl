// Wipes single tiles, which a pass's own clear cannot do, or fills them with their scene's environment map.

struct Varyings {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) color: vec4f,
#if SKY
  // In the map's space.
  @location(1) ray: vec3f,
  @location(2) @interpolate(flat) layer: u32,
  @location(3) @interpolate(flat) level: f32,
#endif
}

@vertex
fn vertexMain(@builtin(vertex_index) index: u32, tile: Background) -> Varyings {
  let corner = vec2f(vec2u(index & 1, index >> 1));
  var out: Varyings;
  out.position = vec4f(select(tile.rectangle.xy, tile.rectangle.zw, corner > vec2f(0)), 0, 1);
  out.color = tile.color;
#if SKY
  out.ray = mat3x3f(tile.topLeft, tile.topRight, tile.bottomLeft) * vec3f(1 - corner.x - corner.y, corner);
  out.layer = tile.layer;
  out.level = tile.level;
#endif
  return out;
}

#if SKY
@group(0) @binding(0) var skies: texture_2d_array<f32>;
@group(0) @binding(1) var skySampler: sampler;

fn sampleSky(ray: vec3f, layer: u32, level: f32) -> vec3f {
  const PI = 3.14159265;
  let uv = vec2f(atan2(ray.x, -ray.z) / (2 * PI) + 0.5, atan2(length(ray.xz), ray.y) / PI);
  return textureSampleLevel(skies, skySampler, uv, layer, level).rgb;
}
#endif

@fragment
fn fragmentMain(in: Varyings) -> Targets {
  var out: Targets;
#if COLOR
  out.color = in.color;
  #if SKY
  var radiance = in.color.rgb * sampleSky(in.ray, in.layer, in.level);
    #if TONE_MAPPING
  radiance = toneMap(radiance);
    #endif
  out.color = vec4f(radiance, 1);
  #endif
#endif
  return out;
}
