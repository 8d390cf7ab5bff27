#if DEPTH
// Past this, snapping has bent a triangle so much that it is a sliver, whose plane may lead far beyond its edge.
const MAX_DISTORTION = 0.25;
// How far a sliver may be followed, as a share of its depth: enough for distant ground, too little to fly off an edge.
const MAX_SLIVER_CHANGE = 0.02;
// Snapping moves no vertex this far. A greater miss comes of a triangle that reaches behind the eye: no sliver.
const MAX_SNAP = 0.0625;

// Metres along the view axis, at the pixel's very centre. The depth buffer will not do, since its precision depends
// on the projection. Nor will the varying as it comes: the rasteriser snaps vertices to as little as 1/16 of a pixel,
// and on a distant floor that is whole percents. So see where the varying truly lies in the picture, and step back.
fn planarDepth(in: Varyings) -> f32 {
  let tile = &tiles[in.surface >> HIGH_SHIFT];
  let projection = &projections[(*tile).projection];
  let point = vec4f(in.viewPosition, 1);
  let interpolated = -(point.z + (*projection).anchor.z);
  let projected = point * mat3x4f((*projection).clipX, (*projection).clipY, (*projection).clipW);
  // These, unlike depth itself, are linear across the picture.
  let linear = vec4f(projected.xy * (*projection).toPixels, interpolated, 1) / projected.z;
  let alongX = dpdxFine(linear);
  let alongY = dpdyFine(linear);

  let miss = in.position.xy - (*tile).center - linear.xy;
  let area = alongX.x * alongY.y - alongX.y * alongY.x;
  let step = vec2f(miss.x * alongY.y - miss.y * alongY.x, miss.y * alongX.x - miss.x * alongX.y) / area;
  let atCenter = linear.zw + alongX.zw * step.x + alongY.zw * step.y;

  let distortion = abs(vec4f(alongX.xy, alongY.xy) - vec4f(1, 0, 0, 1));
  let wide = all(distortion < vec4f(MAX_DISTORTION)) || any(abs(miss) > vec2f(MAX_SNAP));
  let depth = atCenter.x / atCenter.y;
  let trusted = abs(depth - interpolated) < abs(interpolated) * select(MAX_SLIVER_CHANGE, 0.5, wide) && abs(area) > 1e-3;
  return select(interpolated, depth, trusted);
}
#endif
