// Copies a texture of 2×2 through a sampler.
@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var sourceSampler: sampler;

@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(corner & 1, corner >> 1)) * 4 - 1, 0, 1);
}

@fragment
fn copy(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
  return textureSample(source, sourceSampler, pixel.xy / 2);
}
