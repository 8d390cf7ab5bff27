// The entry points for a rasterised mesh.

// A little above OPAQUE_ALPHA, so that no rounding leaves a texel out of both drawings of a blended surface.
const SURELY_OPAQUE_ALPHA = 0.999;

#if PULLED
@vertex
fn vertexMain(@builtin(vertex_index) index: u32, @builtin(instance_index) block: u32) -> Varyings {
  return shadeVertex(pullVertex(pulledVertex(index)), pullInstance(block * COPIES + index / RUN % COPIES));
}
#else
@vertex
fn vertexMain(vertex: Vertex, instance: Instance) -> Varyings {
  return shadeVertex(vertex, instance);
}
#endif

#if SNAP_CORRECTION
// Past this, snapping has bent a triangle so much that it is a sliver, whose plane may lead far beyond its edge.
const MAX_DISTORTION = 0.25;
// How far a sliver may be followed, as a share of its depth: enough for distant ground, too little to fly off an edge.
const MAX_SLIVER_CHANGE = 0.02;
// Snapping moves no vertex this far. A greater miss comes of a triangle that reaches behind the eye: no sliver.
const MAX_SNAP = 0.0625;

// The rasteriser snaps corners to as little as 1/16 pixel, so the point that it gives lies on the triangle, but not
// quite at the pixel. Returns how many times the fragment's derivatives lead from there to the point that does.
fn stepsToPixel(fragment: Fragment, pixel: vec2f) -> vec2f {
  let here = fragment.at.unsnapped;
  let wanted = pixel - fragment.at.viewportCenter;
  let miss = wanted * here.w - here.xy;
  let x = fragment.dx.unsnapped.xy - wanted * fragment.dx.unsnapped.w;
  let y = fragment.dy.unsnapped.xy - wanted * fragment.dy.unsnapped.w;
  let steps = vec2f(miss.x * y.y - miss.y * y.x, miss.y * x.x - miss.x * x.y) / (x.x * y.y - x.y * y.x);

  let seenAt = here.xy / here.w;
  let distortion = abs(vec4f(dpdxFine(seenAt), dpdyFine(seenAt)) - vec4f(1, 0, 0, 1));
  let isWide = all(distortion < vec4f(MAX_DISTORTION)) || any(abs(wanted - seenAt) > vec2f(MAX_SNAP));
  let change = dot(steps, vec2f(fragment.dx.viewPosition.z, fragment.dy.viewPosition.z));
  let isTrusted = abs(change) <= abs(fragment.at.viewPosition.z) * select(MAX_SLIVER_CHANGE, 0.5, isWide);
  return select(vec2f(0), steps, isTrusted);
}
#endif

@fragment
fn fragmentMain(
  in: Varyings,
#if DOUBLE_SIDED
  @builtin(front_facing) frontFacing: bool,
#endif
#if PER_SAMPLE
  @builtin(sample_index) sample: u32,
#endif
)
#if TARGETS
  -> Targets
#endif
{
  var fragment = Fragment(in, derivativesX(in), derivativesY(in), 1);
#if DOUBLE_SIDED
  fragment.side = select(-1.0, 1.0, frontFacing);
#endif
#if SNAP_CORRECTION
  #if PER_SAMPLE
  let steps = stepsToPixel(fragment, floor(in.position.xy) + 0.5 + sampleOffset(sample));
  #else
  let steps = stepsToPixel(fragment, in.position.xy);
  #endif
  let corrected = addWeighted(in, fragment.dx, fragment.dy, steps);
#endif
#if UNSNAPPED
  fragment.at = corrected;
#endif

  let base = baseColor(fragment);
#if TARGETS
  var out = shade(fragment, base);
#endif
#if BLEND
  #if !FADED
  // Opaque texels are drawn already. Drawn again, they would cover the translucent ones that their mesh lists earlier.
  out.color.a = select(out.color.a, 0, base.a > SURELY_OPAQUE_ALPHA);
  #endif
#endif
#if UNSNAPPED
  #if MIRRORED_SAMPLES
  let mirrored = floor(in.position.xy) + 0.5 + sampleOffset(sample) + vec2f(toMirroredSample(sample), 0);
  let tested = addWeighted(in, fragment.dx, fragment.dy, stepsToPixel(fragment, mirrored)).unsnapped;
  #else
  let tested = corrected.unsnapped;
  #endif
  out.depthBuffer = tested.z / tested.w;
#else
  #if DEPTH
  // Only depth is corrected, so that colour is the same with that output and without.
  out.depth = bitcast<u32>(bitcast<f32>(out.depth) + (in.viewPosition.z - corrected.viewPosition.z));
  #endif
#endif

  // Last, since neighbours take derivatives of this fragment.
#if CUTS_OUT
  if (isCutOut(fragment, base.a)) {
    discard;
  }
#endif
#if CUTS_TO_TILE
  if (any(abs(in.position.xy - in.tile.xy) > in.tile.zw)) {
    discard;
  }
#endif
#if TARGETS
  return out;
#endif
}
