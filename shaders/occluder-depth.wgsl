// Keeps the farthest depth of each block of the depth buffer: nothing behind that can show in the block.

#if MULTISAMPLED
@group(0) @binding(0) var depthBuffer: texture_depth_multisampled_2d;
#else
@group(0) @binding(0) var depthBuffer: texture_depth_2d;
@group(0) @binding(2) var nearest: sampler;
#endif
@group(0) @binding(1) var occluderDepth: texture_storage_2d<r32float, write>;

@compute @workgroup_size(GROUP_SIDE, GROUP_SIDE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= textureDimensions(occluderDepth))) {
    return;
  }
  let size = textureDimensions(depthBuffer);
  var farthest = vec4f(1);
#if MULTISAMPLED
  for (var i = 0u; i < OCCLUDER_BLOCK * OCCLUDER_BLOCK; i++) {
    let pixel = min(id.xy * OCCLUDER_BLOCK + vec2u(i % OCCLUDER_BLOCK, i / OCCLUDER_BLOCK), size - 1);
    farthest = min(farthest, vec4f(
      textureLoad(depthBuffer, pixel, 0), textureLoad(depthBuffer, pixel, 1),
      textureLoad(depthBuffer, pixel, 2), textureLoad(depthBuffer, pixel, 3)));
  }
#else
  const PAIRS = OCCLUDER_BLOCK / 2;
  var i = 0u;
  loop {
    let between = id.xy * OCCLUDER_BLOCK + vec2u(i % PAIRS, i / PAIRS) * 2 + 1;
    farthest = min(farthest, textureGather(depthBuffer, nearest, vec2f(between) / vec2f(size)));
    continuing {
      i++;
      break if i == PAIRS * PAIRS;
    }
  }
#endif
  textureStore(occluderDepth, id.xy, vec4f(min(min(farthest.x, farthest.y), min(farthest.z, farthest.w))));
}
