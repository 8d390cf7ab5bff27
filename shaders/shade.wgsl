// From a point on a surface to every output, for rasterised and traced meshes alike.

// The least alpha that 8 bits store as 1.
const OPAQUE_ALPHA = 0.998;

fn baseColor(fragment: Fragment) -> vec4f {
  var base = vec4f(1);
#if COLOR
  base = vec4f(fragment.at.color, 1);
#endif
#if ALPHA
  base.a = fragment.at.alpha;
#endif
#if BASE_COLOR_MAP
  let uv = mat3x2f(fragment.at.uv, fragment.dx.uv, fragment.dy.uv);
  let texel = sampleLayer(baseColorMap, baseColorSampler, uv, fragment.at.surface);
  #if MATERIAL_ALPHA
  base *= texel;
  #else
  base *= vec4f(texel.rgb, 1);
  #endif
#endif
  return base;
}

// Whether this drawing of the surface leaves out a point with that alpha.
fn isCutOut(fragment: Fragment, alpha: f32) -> bool {
  var isOut = false;
#if MASK
  isOut |= alpha < fragment.at.cutoff;
#endif
#if COVERAGE
  isOut |= alpha < 0.5;
#endif
#if OPAQUE_TEXELS
  isOut |= alpha < OPAQUE_ALPHA;
#endif
  return isOut;
}

#if SHADING_NORMAL
fn surfaceNormal(fragment: Fragment) -> vec3f {
  #if FACETS
  if (has(fragment.at.surface, FACETED)) {
    let facing = cross(fragment.dy.viewPosition, fragment.dx.viewPosition);
    return safeNormalize(facing) * projections[tiles[fragment.at.surface >> HIGH_SHIFT].projection].handedness;
  }
  #endif
  return safeNormalize(fragment.at.normal) * fragment.side;
}
#endif

#if TARGETS
fn shade(fragment: Fragment, base: vec4f) -> Targets {
  var out: Targets;
  #if SHADING_NORMAL
  let normal = surfaceNormal(fragment);
  #endif
  #if COLOR
  var color = base.rgb;
    #if LAMBERT
  color = select(shadeLambert(fragment, color, normal), color, has(fragment.at.surface, UNLIT));
    #endif
    #if PBR
  color = select(shadePbr(fragment, color, normal), color, has(fragment.at.surface, UNLIT));
    #endif
    #if TONE_MAPPING
  color = toneMap(color);
    #endif
    #if BLEND
  out.color = vec4f(color, base.a);
    #else
  out.color = vec4f(color, 1);
    #endif
  #endif
  #if DEPTH
  // Metres along the view axis. The depth buffer will not do, since its precision depends on the projection.
  let anchor = projections[tiles[fragment.at.surface >> HIGH_SHIFT].projection].anchor.z;
  out.depth = bitcast<u32>(-(fragment.at.viewPosition.z + anchor));
  #endif
  #if INSTANCE_ID
  out.instanceId = fragment.at.ids.x;
  #endif
  #if SEMANTIC_ID
  out.semanticId = fragment.at.ids.y;
  #endif
  #if TEXTURE_LABELS
  if (out.semanticId == 0 && has(fragment.at.surface, TEXTURED)) {
    let layer = fragment.at.surface & LAYER;
    out.semanticId = pack4x8unorm(textureSampleLevel(baseColorMap, baseColorSampler, fragment.at.uv, layer, 0));
  }
  #endif
  #if NORMAL
  out.normal = packNormal(normal);
  #endif
  return out;
}
#endif
