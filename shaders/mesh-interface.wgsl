// What the mesh shaders share. src/draw/pipelines/mesh-shader.ts sets the flags, and declares records and constants.

// Branches that sample depend on flat varyings alone, so a whole quad takes them together.
diagnostic(off, derivative_uniformity);

#if TRACED
@group(0) @binding(0) var<storage> tracedInstances: array<TracedInstance>;
#else
@group(0) @binding(0) var<storage> instanceWords: array<array<vec4u, INSTANCE_VECTORS>>;
#endif
@group(0) @binding(1) var<storage> jointRows: array<vec4f>;
@group(0) @binding(2) var<storage> projections: array<Projection>;
@group(0) @binding(3) var<storage> styles: array<Style>;
@group(0) @binding(4) var<storage> tiles: array<Tile>;
@group(0) @binding(5) var<storage> lights: array<Light>;
@group(0) @binding(6) var<storage> shadows: array<Shadow>;
@group(0) @binding(7) var occluderDepth: texture_2d<f32>;
@group(0) @binding(8) var shadowMaps: texture_depth_2d_array;
@group(0) @binding(9) var ambientOcclusion: texture_2d<f32>;
@group(0) @binding(10) var probes: texture_2d_array<f32>;
@group(0) @binding(11) var probeSampler: sampler;
@group(0) @binding(12) var shadowSampler: sampler;

@group(1) @binding(0) var<storage> vertexWords: array<array<u32, VERTEX_WORDS>>;
// Indices, and the hierarchies that follow them.
@group(1) @binding(1) var<storage> indexWords: array<vec4u>;
@group(1) @binding(2) var baseColorMap: texture_2d_array<f32>;
@group(1) @binding(3) var baseColorSampler: sampler;

struct Varyings {
  // Blended surfaces are drawn more than once, and must land on the same depths each time.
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
#if UV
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
#if FACTOR_OVERRIDES
  // Each is negative where the material's own factor holds.
  @location(11) @interpolate(flat) metallicRoughness: vec2f,
#endif
#if SNAP_CORRECTION
  // The clip position before snapping, with x and y scaled to pixels from the viewport's centre.
  @location(12) unsnapped: vec4f,
  @location(13) @interpolate(flat) viewportCenter: vec2f,
#endif
#if CUTS_TO_TILE
  // The tile's centre and half its size, in pixels.
  @location(14) @interpolate(flat) tile: vec4f,
#endif
}

// A point on a surface, whether the rasteriser or a ray found it. Shading takes no derivatives but these.
struct Fragment {
  at: Varyings,
  // How the smooth members of `at` change over one pixel, rightwards and downwards.
  dx: Varyings,
  dy: Varyings,
  // -1 on a back face, else 1.
  side: f32,
}

fn has(bits: u32, flag: u32) -> bool {
  return (bits & flag) != 0;
}

// From the centre of a pixel, in WebGPU's standard pattern.
fn sampleOffset(index: u32) -> vec2f {
  return vec2f(vec4f(-1, 3, -3, 1)[index], vec4f(-3, -1, 1, 3)[index]) / 8;
}

#if MIRRORED_SAMPLES
// SwiftShader takes a sample's depth at the mirror image of its place, left for right. A wall that writes its own depth
// has to do the same, or it shows through a poster. Returns how many pixels to the right of the sample that is.
fn toMirroredSample(index: u32) -> f32 {
  return -2 * sampleOffset(index).x;
}
#endif

// The columns of `uv` are the coordinates, and how they change over one pixel.
fn sampleLayer(map: texture_2d_array<f32>, mapSampler: sampler, uv: mat3x2f, bits: u32) -> vec4f {
  if (!has(bits, TEXTURED)) {
    return vec4f(1);
  }
  let upright = vec2f(uv[0].x, select(uv[0].y, 1 - uv[0].y, has(bits, BOTTOM_UP)));
#if EXPLICIT_GRADIENTS
  return textureSampleGrad(map, mapSampler, upright, bits & LAYER, uv[1], uv[2]);
#else
  return textureSample(map, mapSampler, upright, bits & LAYER);
#endif
}
