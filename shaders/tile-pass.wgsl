// The vertex stage of passes that work on whole tiles of a sensor's outputs, and colour as those outputs store it.

struct Varyings {
  @builtin(position) position: vec4f,
  // The members of TileQuad after its corner.
  @location(0) @interpolate(flat) background: u32,
  @location(1) @interpolate(flat) clearColor: u32,
  @location(2) @interpolate(flat) showsMap: u32,
  // The tile's place among those of the pass.
  @location(3) @interpolate(flat) slot: u32,
}

const TILE_SIZE = vec2u(TILE_WIDTH, TILE_HEIGHT);

@vertex
fn vertexMain(@builtin(vertex_index) corner: u32, @builtin(instance_index) slot: u32, quad: TileQuad) -> Varyings {
  let share = vec2f(quad.corner + vec2u(corner & 1, corner >> 1) * TILE_SIZE) / vec2f(vec2u(ATLAS_WIDTH, ATLAS_HEIGHT));
  return Varyings(vec4f(share.x * 2 - 1, 1 - share.y * 2, 0, 1), quad.background, quad.clearColor, quad.showsMap, slot);
}

fn decodeColor(stored: vec4f) -> vec4f {
#if SRGB
  let c = stored.rgb;
  return vec4f(select(pow((c + 0.055) / 1.055, vec3f(2.4)), c / 12.92, c <= vec3f(0.04045)), stored.a);
#else
  return stored;
#endif
}

fn encodeColor(light: vec4f) -> vec4f {
#if SRGB
  let c = light.rgb;
  return vec4f(select(1.055 * pow(c, vec3f(1 / 2.4)) - 0.055, c * 12.92, c <= vec3f(0.0031308)), light.a);
#else
  return light;
#endif
}
