// Shows an atlas's tiles as a grid of scenes, one quad each.

@group(0) @binding(0) var<uniform> grid: Grid;
#if COLOR
@group(0) @binding(1) var atlas: texture_2d<f32>;
#else
@group(0) @binding(1) var atlas: texture_2d<u32>;
#endif

struct Varyings {
  @builtin(position) position: vec4f,
  @location(0) pixel: vec2f,
  @location(1) @interpolate(flat) origin: vec2u,
}

@vertex
fn vertexMain(@builtin(vertex_index) index: u32, @builtin(instance_index) scene: u32) -> Varyings {
  let corner = vec2u(index & 1, index >> 1);
  let cell = scene - grid.firstScene;
  let inGrid = vec2f(vec2u(cell % grid.count.x, cell / grid.count.x) + corner) / vec2f(grid.count);
  let tile = scene % grid.tilesPerAtlas;
  return Varyings(
    vec4f((inGrid * 2 - 1) * grid.size * vec2f(1, -1), 0, 1),
    vec2f(corner * grid.tileSize),
    vec2u(tile / grid.atlasRows, tile % grid.atlasRows) * grid.tileSize,
  );
}

// Neighbouring ids get hues a golden angle apart.
fn colorOfId(id: u32) -> vec3f {
  let hue = f32((id * 0x9e3779b9u) >> 8) / f32(1 << 24);
  return 0.6 + 0.4 * cos(6.2831853 * (hue + vec3f(0, 1, 2) / 3));
}

// Premultiplied, as the canvas takes it.
fn show(origin: vec2u, pixel: vec2f) -> vec4f {
  let texel = textureLoad(atlas, origin + min(vec2u(max(pixel, vec2f(0))), grid.tileSize - 1), 0);
#if COLOR
  return vec4f(texel.rgb * texel.a, texel.a);
#else
  #if DEPTH
  // Near is bright, and 4 m is half as bright.
  let color = vec3f(4 / (4 + abs(bitcast<f32>(texel.x))));
  #else
    #if NORMAL
  let color = unpackNormal(texel.x) * 0.5 + 0.5;
    #else
  let color = colorOfId(texel.x);
    #endif
  #endif
  return vec4f(select(color, vec3f(0), texel.x == 0), 1);
#endif
}

const MAX_TAPS = 4.0;

// An enlarged tile shows its true pixels. A reduced one averages those that a canvas pixel covers.
@fragment
fn fragmentMain(in: Varyings) -> @location(0) vec4f {
  let footprint = vec2f(dpdx(in.pixel.x), dpdy(in.pixel.y));
  let taps = clamp(ceil(abs(footprint) - 0.01), vec2f(1), vec2f(MAX_TAPS));
  var sum = vec4f(0);
  for (var y = 0.5; y < taps.y; y += 1) {
    for (var x = 0.5; x < taps.x; x += 1) {
      sum += show(in.origin, in.pixel + (vec2f(x, y) / taps - 0.5) * footprint);
    }
  }
  return sum / (taps.x * taps.y);
}
