// Wipes single tiles, which a pass's own clear cannot do.

struct Varyings {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) color: vec4f,
}

@vertex
fn vertexMain(@builtin(vertex_index) corner: u32, tile: Background) -> Varyings {
  let position = select(tile.rectangle.xy, tile.rectangle.zw, vec2u(corner & 1, corner >> 1) != vec2u(0));
  return Varyings(vec4f(position, 0, 1), tile.color);
}

@fragment
fn fragmentMain(in: Varyings) -> Targets {
  var out: Targets;
#if COLOR
  out.color = in.color;
#endif
  return out;
}
