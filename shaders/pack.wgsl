// Copies an atlas's tiles out as [tile][row][column][channel].

struct Shape {
  width: u32,
  height: u32,
  rows: u32,
}

@group(0) @binding(0) var<uniform> shape: Shape;
#if COLOR
@group(0) @binding(1) var atlas: texture_2d<f32>;
#else
@group(0) @binding(1) var atlas: texture_2d<u32>;
#endif
@group(0) @binding(2) var<storage, read_write> packed: array<u32>;

// Tiles run down each column, so one column of the atlas is one stretch of the output.
@compute @workgroup_size(GROUP_SIDE, GROUP_SIDE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let columnHeight = shape.rows * shape.height;
  if (id.x >= shape.width || id.y >= columnHeight) {
    return;
  }
  let pixel = (id.z * columnHeight + id.y) * shape.width + id.x;
  let texel = textureLoad(atlas, vec2u(id.z * shape.width + id.x, id.y), 0);
#if NORMAL
  let normal = bitcast<vec3u>(unpackNormal(texel.x));
  packed[pixel * 3] = normal.x;
  packed[pixel * 3 + 1] = normal.y;
  packed[pixel * 3 + 2] = normal.z;
#else
  #if COLOR
  packed[pixel] = pack4x8unorm(texel);
  #else
  packed[pixel] = texel.x;
  #endif
#endif
}
