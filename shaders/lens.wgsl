// Makes a lens's picture from pinhole faces. src/sensor/lens/lens-plan.ts says what the table holds.
// A pixel takes all its outputs from one texel, so none mixes two surfaces, and follows that surface to its true ray.

@group(0) @binding(0) var table: texture_2d<f32>;
@group(0) @binding(depthBinding) var depths: texture_2d<u32>;
#if COLOR
@group(0) @binding(colorBinding) var colors: texture_2d<f32>;
#endif
#if INSTANCE_ID
@group(0) @binding(instanceIdBinding) var instanceIds: texture_2d<u32>;
#endif
#if SEMANTIC_ID
@group(0) @binding(semanticIdBinding) var semanticIds: texture_2d<u32>;
#endif
#if NORMAL
@group(0) @binding(normalBinding) var normals: texture_2d<u32>;
#endif

// Three texels in a row lie on one surface if their two steps differ by less than these shares of a step and of depth.
const MAX_BEND = 0.2;
const BEND_NOISE = 0.004;
const MAX_BEND_RATIO = 6.0;
// As a share of depth: a neighbour this near to a texel's plane lies on it.
const COPLANAR = 0.002;
// A rasteriser snaps vertices, so a texel may show a surface that ends about this share of a texel short of it.
const SNAPPING = 0.15;

// A texel's surface. Inverse depth, unlike depth, is linear across the picture of a plane.
struct Plane {
  texel: vec2i,
  inverseDepth: f32,
  slope: vec2f,
}

// 0 where nothing is.
fn inverseDepthAt(texel: vec2i) -> f32 {
  let depth = bitcast<f32>(textureLoad(depths, texel, 0).x);
  return select(1 / depth, 0, depth == 0);
}

// Takes the slope from the straightest three texels that include this one, which keeps clear of edges and creases.
fn slopeAlong(axis: vec2i, texel: vec2i, here: f32) -> f32 {
  let before = vec2f(inverseDepthAt(texel - 2 * axis), inverseDepthAt(texel - axis));
  let after = vec2f(inverseDepthAt(texel + axis), inverseDepthAt(texel + 2 * axis));
  let steps = vec4f(before.y - before.x, here - before.y, after.x - here, after.y - after.x);
  let isWhole = vec3f(before.x, before.y, after.x) * vec3f(before.y, after.x, after.y) > vec3f(0);
  let bends = select(vec3f(1e30), abs(steps.yzw - steps.xyz), isWhole);
  let bend = min(bends.x, min(bends.y, bends.z));
  // A curved surface bends about alike at all three texels, while an edge or a crease leaves one of them straight.
  let signs = sign(steps.yzw - steps.xyz);
  if (all(isWhole) && all(signs == signs.yzx) && all(bends <= vec3f(MAX_BEND_RATIO * bend))) {
    return (steps.y + steps.z) / 2;
  }
  let slope = select(select(steps.z, steps.y, bend == bends.x), (steps.y + steps.z) / 2, bend == bends.y);
  return select(0, slope, bend <= MAX_BEND * abs(slope) + BEND_NOISE * here);
}

fn planeAt(texel: vec2i, here: f32) -> Plane {
  return Plane(texel, here, vec2f(slopeAlong(vec2i(1, 0), texel, here), slopeAlong(vec2i(0, 1), texel, here)));
}

// At an offset from `origin`. Whole texels stay integers, since floats of an atlas's size lose the fraction's digits.
fn follow(plane: Plane, origin: vec2i, offset: vec2f) -> f32 {
  return plane.inverseDepth + dot(plane.slope, vec2f(origin - plane.texel) + offset);
}

// The nearest texel's surface, unless a crease, as between a floor and a wall, runs between that texel and the ray.
fn surfaceAt(nearest: vec2i, offset: vec2f) -> Plane {
  let here = inverseDepthAt(nearest);
  if (here == 0) {
    return Plane(nearest, 0, vec2f(0));
  }
  let own = planeAt(nearest, here);
  let towards = select(vec2i(1), vec2i(-1), offset < vec2f(0));
  for (var corner = 1; corner < 4; corner++) {
    let step = towards * vec2i(corner & 1, corner >> 1);
    let there = inverseDepthAt(nearest + step);
    let gapThere = follow(own, nearest, vec2f(step)) - there;
    if (there > 0 && abs(gapThere) > COPLANAR * here) {
      let other = planeAt(nearest + step, there);
      let gapHere = here - follow(other, nearest, vec2f(0));
      let gapAtRay = follow(own, nearest, offset) - follow(other, nearest, offset);
      if (gapHere / gapThere < SNAPPING && gapAtRay * gapThere > 0) {
        return other;
      }
    }
  }
  return own;
}

#if SMOOTH
fn smoothColorAt(nearest: vec2i, offset: vec2f) -> vec4f {
  let towards = select(vec2i(1), vec2i(-1), offset < vec2f(0));
  var sum = vec4f(0);
  for (var corner = 0; corner < 4; corner++) {
    let step = vec2i(corner & 1, corner >> 1);
    let weights = 1 - abs(abs(offset) - vec2f(step));
    sum += decodeColor(textureLoad(colors, nearest + towards * step, 0)) * weights.x * weights.y;
  }
  return encodeColor(sum);
}
#endif

@fragment
fn fragmentMain(in: Varyings) -> Targets {
  var out: Targets;
#if COLOR
  out.color = unpack4x8unorm(in.background);
#endif
  let entry = textureLoad(table, vec2u(in.position.xy) % TILE_SIZE, 0);
  if (entry.z < 0) {
    return out;
  }
  let face = u32(entry.z);
  let view = in.slot * FACE_COUNT + face;
  let nearest = vec2i(vec2u(view / FACE_ROWS, view % FACE_ROWS) * vec2u(FACE_WIDTH, FACE_HEIGHT)) + vec2i(round(entry.xy));
  let offset = entry.xy - round(entry.xy);
  let surface = surfaceAt(nearest, offset);
  let depth = select(entry.w / follow(surface, nearest, offset), 0, surface.inverseDepth == 0);
  let isClipped = surface.inverseDepth > 0 && !(depth >= NEAR && depth <= FAR);

#if COLOR
  // The faces hold no picture of an environment map behind a clipped surface, which is a better stand-in than a hole.
  if (!isClipped || in.showsMap != 0) {
  #if SMOOTH
    out.color = smoothColorAt(nearest, offset);
  #else
    out.color = textureLoad(colors, surface.texel, 0);
  #endif
  }
#endif
  if (isClipped) {
    return out;
  }
#if DEPTH
  out.depth = bitcast<u32>(depth);
#endif
#if INSTANCE_ID
  out.instanceId = textureLoad(instanceIds, surface.texel, 0).x;
#endif
#if SEMANTIC_ID
  out.semanticId = textureLoad(semanticIds, surface.texel, 0).x;
#endif
#if NORMAL
  let normal = textureLoad(normals, surface.texel, 0).x;
  out.normal = select(packNormal(FACE_TO_CAMERA[face] * unpackNormal(normal)), 0, normal == 0);
#endif
  return out;
}
