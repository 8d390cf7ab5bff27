// The rows of an affine transform.
struct Affine {
  x: vec4f,
  y: vec4f,
  z: vec4f,
}

fn apply(m: Affine, v: vec4f) -> vec3f {
  return vec3f(dot(m.x, v), dot(m.y, v), dot(m.z, v));
}

fn handednessOf(m: Affine) -> f32 {
  return select(1.0, -1.0, dot(m.x.xyz, cross(m.y.xyz, m.z.xyz)) < 0);
}

// Cofactors keep normals upright under any scale, with no inverse to compute. A mirror turns them around.
fn applyToNormal(m: Affine, normal: vec3f) -> vec3f {
  return normal * mat3x3f(cross(m.y.xyz, m.z.xyz), cross(m.z.xyz, m.x.xyz), cross(m.x.xyz, m.y.xyz));
}

fn safeNormalize(v: vec3f) -> vec3f {
  return v * inverseSqrt(max(dot(v, v), 1e-36));
}

#if SKINNED
fn blendJoints(skin: vec4u, firstJoint: u32) -> Affine {
  let rows = (vec4u(skin.x & 0xffff, skin.x >> 16, skin.y & 0xffff, skin.y >> 16) + firstJoint) * 3;
  let weights = vec4f(unpack2x16unorm(skin.z), unpack2x16unorm(skin.w));
  return Affine(blendRow(rows, weights), blendRow(rows + 1, weights), blendRow(rows + 2, weights));
}

fn blendRow(rows: vec4u, weights: vec4f) -> vec4f {
  return mat4x4f(jointRows[rows.x], jointRows[rows.y], jointRows[rows.z], jointRows[rows.w]) * weights;
}
#endif

// As a share of a corner's distance from the view's axis.
const MIN_W = 2e-5;

// Interpolation does not keep a constant exactly, so an alpha that equals its threshold needs this factor to pass it.
const ALPHA_SLACK = 1.00005;

// The vertex that an index of a pulled mesh stands for, as `PULL` describes.
fn pulledVertex(index: u32) -> u32 {
  return index / (RUN * COPIES) * RUN + index % RUN;
}

fn shadeVertex(vertex: Vertex, instance: Instance) -> Varyings {
  var out: Varyings;
#if STYLE
  let style = &styles[instance.ids.w >> STYLE_SHIFT];
#endif
#if SKINNED
  let skin = blendJoints(vertex.skin, (*style).jointAndOpacity >> 8);
  let position = vec4f(apply(skin, vec4f(vertex.position, 1)), 1);
#else
  let position = vec4f(vertex.position, 1);
#endif
#if !TRACED
  out.position = position * mat4x4f(instance.clipX, instance.clipY, instance.clipZ, instance.clipW);
#endif
#if SNAP_CORRECTION
  out.unsnapped = out.position * vec4f(instance.viewport.z, -instance.viewport.w, 1, 1);
  out.viewportCenter = instance.viewport.xy;
#endif
#if CUTS_TO_TILE
  out.tile = instance.tile;
#endif
  // SwiftShader projects corners before it clips, and one in the plane of the eye would spoil every varying.
  let leastW = MIN_W * max(abs(out.position.x), abs(out.position.y));
  out.position.w = select(min(out.position.w, -leastW), max(out.position.w, leastW), out.position.w > 0);

#if VIEW_SPACE
  let modelView = Affine(instance.viewX, instance.viewY, instance.viewZ);
#endif
#if VIEW_POSITION
  out.viewPosition = apply(modelView, position);
#endif
#if SHADING_NORMAL
  let handedness = select(1.0, -1.0, has(instance.ids.w, MIRRORED));
  var normal = unpackDirection(vertex.normal);
  #if SKINNED
  normal = applyToNormal(skin, normal) * handednessOf(skin);
  #endif
  out.normal = safeNormalize(applyToNormal(modelView, normal)) * handedness;
#endif

#if SURFACE
  var surface = vertex.material.z & ((1 << HIGH_SHIFT) - 1);
  var color = vec4f(unpack2x16unorm(vertex.material.x), unpack2x16unorm(vertex.material.y));
  #if RESTYLED
  let overrides = (*style).surface & 0xffff;
  surface = select(surface, surface & ~(LAYER | TEXTURED | BOTTOM_UP), has(overrides, TEXTURED | RECOLORED)) | overrides;
  color = select(color, vec4f(1), has(overrides, RECOLORED)) * (*style).tint;
  #endif
  out.surface = surface | instance.ids.x;
#endif
#if COLOR
  out.color = color.rgb;
#endif
#if MATERIAL_ALPHA
  out.alpha = color.a;
#endif
#if MASK
  out.cutoff = f32(vertex.material.z >> HIGH_SHIFT) / (f32(CUTOFF_ONE) * ALPHA_SLACK);
#endif
#if FADED
  let opacity = f32((*style).jointAndOpacity & 0xff) * (ALPHA_SLACK / f32(FACTOR_ONE));
  #if MATERIAL_ALPHA
  out.alpha *= opacity;
  #else
  out.alpha = opacity;
  #endif
  #if MASK
  out.cutoff *= opacity;
  #endif
#endif

#if RESTYLED
  let repeat = (*style).textureRepeat;
#else
  let repeat = vec2f(1);
#endif
#if UV
  out.uv = vertex.uv * repeat;
#endif
#if IDS
  out.ids = instance.ids.yz;
#endif
#if VERTEX_LABELS
  out.ids.y = select(out.ids.y, vertex.label, out.ids.y == 0);
#endif

#if PBR
  out.material = vertex.detail.y & MATERIAL;
#endif
#if FACTOR_OVERRIDES
  let factors = vec2u(((*style).surface >> 16) & 0xff, (*style).surface >> 24);
  out.metallicRoughness = select(vec2f(factors) / f32(FACTOR_ONE), vec2f(-1), factors == vec2u(NO_FACTOR));
#endif
#if DETAIL_MAPS
  out.mapUvs = vertex.mapUvs * repeat.xyxy;
#endif
#if NORMAL_MAP
  var tangent = unpackDirection(vertex.detail.x);
  var side = select(1.0, -1.0, has(vertex.detail.y, LEFT_HANDED)) * handedness;
  #if SKINNED
  tangent = apply(skin, vec4f(tangent, 0));
  side *= handednessOf(skin);
  #endif
  let given = f32(has(vertex.detail.y, HAS_TANGENT));
  out.tangent = vec4f(safeNormalize(apply(modelView, vec4f(tangent, 0))), side * given);
#endif
  return out;
}
