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

// Cofactors keep normals upright under any scale, with no inverse to compute or to upload.
fn applyToNormal(m: Affine, normal: vec3f) -> vec3f {
  let cofactors = mat3x3f(cross(m.y.xyz, m.z.xyz), cross(m.z.xyz, m.x.xyz), cross(m.x.xyz, m.y.xyz));
  return (normal * cofactors) * handednessOf(m);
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

#if PULLED
@vertex
fn vertexMain(@builtin(vertex_index) index: u32, @builtin(instance_index) block: u32) -> Varyings {
  return shadeVertex(pullVertex(index & ((1 << COPY_SHIFT) - 1)), pullInstance(block * COPIES + (index >> COPY_SHIFT)));
}
#endif

#if ATTRIBUTES
@vertex
fn vertexMain(vertex: Vertex, instance: Instance) -> Varyings {
  return shadeVertex(vertex, instance);
}
#endif

fn shadeVertex(vertex: Vertex, instance: Instance) -> Varyings {
  var out: Varyings;
#if SKINNED
  let skin = blendJoints(vertex.skin, instance.ids.w);
  let position = vec4f(apply(skin, vec4f(vertex.position, 1)), 1);
#else
  let position = vec4f(vertex.position, 1);
#endif
  out.position = position * mat4x4f(instance.clipX, instance.clipY, instance.clipZ, instance.clipW);

#if VIEW_SPACE
  let modelView = Affine(instance.viewX, instance.viewY, instance.viewZ);
#endif
#if VIEW_POSITION
  out.viewPosition = apply(modelView, position);
#endif
#if SHADING_NORMAL
  var normal = unpackDirection(vertex.normal);
  #if SKINNED
  normal = applyToNormal(skin, normal);
  #endif
  out.normal = safeNormalize(applyToNormal(modelView, normal));
#endif

#if SURFACE
  var surface = vertex.material.z & ((1 << HIGH_SHIFT) - 1);
  var color = vec4f(unpack2x16unorm(vertex.material.x), unpack2x16unorm(vertex.material.y));
  #if RESTYLED
  if (has(instance.ids.x, TEXTURED | RECOLORED)) {
    surface &= ~(LAYER | TEXTURED | BOTTOM_UP);
  }
  color = select(color, vec4f(1), has(instance.ids.x, RECOLORED)) * instance.tint;
  #endif
  out.surface = surface | instance.ids.x;
#endif
#if COLOR
  out.color = color.rgb;
#endif
#if ALPHA
  out.alpha = color.a;
#endif
#if MASK
  out.cutoff = f32(vertex.material.z >> HIGH_SHIFT) / f32(CUTOFF_ONE);
#endif
#if BASE_COLOR_MAP
  out.uv = vertex.uv;
#endif
#if IDS
  out.ids = instance.ids.yz;
#endif

#if PBR
  out.material = vertex.detail.y & MATERIAL;
#endif
#if DETAIL_MAPS
  out.mapUvs = vertex.mapUvs;
#endif
#if NORMAL_MAP
  var tangent = unpackDirection(vertex.detail.x);
  var side = select(1.0, -1.0, has(vertex.detail.y, LEFT_HANDED)) * handednessOf(modelView);
  #if SKINNED
  tangent = apply(skin, vec4f(tangent, 0));
  side *= handednessOf(skin);
  #endif
  let given = f32(has(vertex.detail.y, HAS_TANGENT));
  out.tangent = vec4f(safeNormalize(apply(modelView, vec4f(tangent, 0))), side * given);
#endif
  return out;
}
