#if SHADING_NORMAL
fn surfaceNormal(in: Varyings, side: f32) -> vec3f {
  #if FACETS
  if (has(in.surface, FACETED)) {
    let facing = cross(dpdyFine(in.viewPosition), dpdxFine(in.viewPosition));
    return safeNormalize(facing) * projections[tiles[in.surface >> HIGH_SHIFT].projection].handedness;
  }
  #endif
  return safeNormalize(in.normal) * side;
}
#endif

@fragment
fn fragmentMain(
  in: Varyings,
#if DOUBLE_SIDED
  @builtin(front_facing) frontFacing: bool,
#endif
)
#if TARGETS
  -> Targets
#endif
{
  var base = vec4f(1);
#if COLOR
  base = vec4f(in.color, 1);
#endif
#if ALPHA
  base.a = in.alpha;
#endif
#if BASE_COLOR_MAP
  base *= sampleLayer(baseColorMap, baseColorSampler, in.uv, in.surface);
#endif

#if DOUBLE_SIDED
  let side = select(-1.0, 1.0, frontFacing);
#else
  let side = 1.0;
#endif
#if SHADING_NORMAL
  let normal = surfaceNormal(in, side);
#endif

#if TARGETS
  var out: Targets;
#endif
#if COLOR
  var color = base.rgb;
  #if LAMBERT
  color = select(shadeLambert(in, color, normal), color, has(in.surface, UNLIT));
  #endif
  #if PBR
  color = select(shadePbr(in, color, normal, side), color, has(in.surface, UNLIT));
  #endif
  #if BLEND
  out.color = vec4f(color, base.a);
  #else
  out.color = vec4f(color, 1);
  #endif
#endif
#if DEPTH
  out.depth = bitcast<u32>(planarDepth(in));
#endif
#if INSTANCE_ID
  out.instanceId = in.ids.x;
#endif
#if SEMANTIC_ID
  out.semanticId = in.ids.y;
#endif
#if NORMAL
  out.normal = packNormal(normal);
#endif

  // Last, since neighbours take derivatives of this fragment.
#if MASK
  if (base.a < in.cutoff) {
    discard;
  }
#endif
#if COVERAGE
  if (base.a < 0.5) {
    discard;
  }
#endif
#if TARGETS
  return out;
#endif
}
