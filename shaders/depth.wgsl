#if DEPTH
// Past this, snapping has bent a sliver of a triangle too much to trust its slope.
const MAX_DISTORTION = 0.25;

// Metres along the view axis, at the pixel's very centre. The depth buffer will not do, since its precision depends
// on the projection. Nor will the varying as it comes: the rasteriser snaps vertices to as little as 1/16 of a pixel,
// and on a distant floor that is whole percents. So see where the varying truly lies in the picture, and step back.
fn planarDepth(in: Varyings) -> f32 {
  let tile = &tiles[in.surface >> HIGH_SHIFT];
  let point = vec4f(in.viewPosition, 1);
  let projected = point * mat3x4f((*tile).pixelX, (*tile).pixelY, (*tile).pixelW);
  // These, unlike depth itself, are linear across the picture.
  let linear = vec4f(projected.xy, -point.z, 1) / projected.z;
  let alongX = dpdxFine(linear);
  let alongY = dpdyFine(linear);

  let miss = in.position.xy - (*tile).center - linear.xy;
  let distortion = vec4f(alongX.xy, alongY.xy) - vec4f(1, 0, 0, 1);
  let step = miss - distortion.xy * miss.x - distortion.zw * miss.y;
  let atCenter = linear.zw + alongX.zw * step.x + alongY.zw * step.y;
  let trusted = all(abs(distortion) < vec4f(MAX_DISTORTION)) && atCenter.y * projected.z > 0.5;
  return select(-point.z, atCenter.x / atCenter.y, trusted);
}
#endif
