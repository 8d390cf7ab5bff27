// Halves one mip level into the next. With an sRGB format the hardware averages in linear light.

@group(0) @binding(0) var larger: texture_2d<f32>;
@group(0) @binding(1) var bilinear: sampler;

struct Varyings {
  @builtin(position) position: vec4f,
  @location(0) uv: vec2f,
}

// One triangle that covers the target.
@vertex
fn vertexMain(@builtin(vertex_index) corner: u32) -> Varyings {
  let uv = vec2f(vec2u(corner & 1, corner >> 1)) * 2;
  return Varyings(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1), uv);
}

@fragment
fn fragmentMain(in: Varyings) -> @location(0) vec4f {
  return textureSampleLevel(larger, bilinear, in.uv, 0);
}
