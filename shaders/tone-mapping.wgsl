#if TONE_MAPPING
// Khronos's PBR Neutral: base colours come through as they are, and what is brighter rolls off towards white.
fn toneMap(radiance: vec3f) -> vec3f {
  const REFLECTANCE = 0.04;
  const KNEE = 0.8 - REFLECTANCE;
  const DESATURATION = 0.15;
  let darkest = min(min(radiance.r, radiance.g), min(radiance.b, 2 * REFLECTANCE));
  let color = radiance - (darkest - darkest * darkest / (4 * REFLECTANCE));
  let peak = max(max(color.r, color.g), max(color.b, KNEE));
  let newPeak = 1 - (1 - KNEE) * (1 - KNEE) / (peak + 1 - 2 * KNEE);
  return mix(vec3f(newPeak), color * (newPeak / peak), 1 / (DESATURATION * (peak - newPeak) + 1));
}
#endif
