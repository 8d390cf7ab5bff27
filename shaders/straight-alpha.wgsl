// Divides premultiplied light by its alpha.

@group(0) @binding(0) var premultiplied: texture_2d<f32>;

@fragment
fn fragmentMain(in: Varyings) -> @location(0) vec4f {
  let stored = textureLoad(premultiplied, vec2u(in.position.xy), 0);
  // Division could not give the clear colour back exactly, or at all where its alpha is 0.
  if (stored.a == 0 || pack4x8unorm(stored) == in.background) {
    return unpack4x8unorm(in.clearColor);
  }
  let light = decodeColor(stored);
  return encodeColor(vec4f(light.rgb / light.a, light.a));
}
