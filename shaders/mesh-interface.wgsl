// What the mesh shaders share. src/draw/pipelines/mesh-shader.ts sets the flags, and declares the records and constants.

// Branches that sample depend on flat varyings alone, so a whole quad takes them together.
diagnostic(off, derivative_uniformity);

@group(0) @binding(0) var<storage> instanceWords: array<vec4u>;
@group(0) @binding(1) var<storage> jointRows: array<vec4f>;
@group(0) @binding(2) var<storage> tiles: array<Tile>;
@group(0) @binding(3) var<storage> lights: array<Light>;
@group(0) @binding(4) var<storage> projections: array<Projection>;
@group(0) @binding(5) var<storage> shadows: array<Shadow>;
@group(0) @binding(6) var shadowMap: texture_depth_2d;
@group(0) @binding(7) var shadowSampler: sampler;

@group(1) @binding(0) var<storage> vertexWords: array<u32>;
@group(1) @binding(1) var baseColorMap: texture_2d_array<f32>;
@group(1) @binding(2) var baseColorSampler: sampler;

struct Varyings {
  // Blended surfaces are drawn twice, and must land on the same depths both times.
  @builtin(position) @invariant position: vec4f,
#if SURFACE
  // SURFACE bits, with the tile above them.
  @location(0) @interpolate(flat) surface: u32,
#endif
#if COLOR
  @location(1) color: vec3f,
#endif
#if ALPHA
  @location(2) alpha: f32,
#endif
#if MASK
  @location(3) @interpolate(flat) cutoff: f32,
#endif
#if BASE_COLOR_MAP
  @location(4) uv: vec2f,
#endif
#if SHADING_NORMAL
  @location(5) normal: vec3f,
#endif
#if VIEW_POSITION
  @location(6) viewPosition: vec3f,
#endif
#if IDS
  @location(7) @interpolate(flat) ids: vec2u,
#endif
#if PBR
  @location(8) @interpolate(flat) material: u32,
#endif
#if DETAIL_MAPS
  @location(9) mapUvs: vec4f,
#endif
#if NORMAL_MAP
  // w is the bitangent's sign, or 0 where the file gave no tangent.
  @location(10) tangent: vec4f,
#endif
}

fn has(bits: u32, flag: u32) -> bool {
  return (bits & flag) != 0;
}

fn sampleLayer(map: texture_2d_array<f32>, mapSampler: sampler, uv: vec2f, bits: u32) -> vec4f {
  if (!has(bits, TEXTURED)) {
    return vec4f(1);
  }
  return textureSample(map, mapSampler, vec2f(uv.x, select(uv.y, 1 - uv.y, has(bits, BOTTOM_UP))), bits & LAYER);
}
