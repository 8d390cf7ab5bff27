#if PBR
// glTF's metallic-roughness model. Lights are scaled by pi, so that their colours mean what they do in Lambert.

@group(1) @binding(4) var<storage> materials: array<Material>;
@group(1) @binding(5) var metallicRoughnessMap: texture_2d_array<f32>;
@group(1) @binding(6) var metallicRoughnessSampler: sampler;
@group(1) @binding(7) var normalMap: texture_2d_array<f32>;
@group(1) @binding(8) var normalSampler: sampler;
@group(1) @binding(9) var occlusionMap: texture_2d_array<f32>;
@group(1) @binding(10) var occlusionSampler: sampler;
@group(1) @binding(11) var emissiveMap: texture_2d_array<f32>;
@group(1) @binding(12) var emissiveSampler: sampler;

const DIELECTRIC_REFLECTANCE = 0.04;

#if DETAIL_MAPS
fn mapUv(fragment: Fragment, u: vec4f, v: vec4f) -> mat3x2f {
  let transform = mat2x3f(u.xyz, v.xyz);
  let isSecond = u.w != 0;
  return mat3x2f(
    vec3f(select(fragment.at.mapUvs.xy, fragment.at.mapUvs.zw, isSecond), 1) * transform,
    vec3f(select(fragment.dx.mapUvs.xy, fragment.dx.mapUvs.zw, isSecond), 0) * transform,
    vec3f(select(fragment.dy.mapUvs.xy, fragment.dy.mapUvs.zw, isSecond), 0) * transform);
}

fn sampleMap(fragment: Fragment, map: texture_2d_array<f32>, mapSampler: sampler, u: vec4f, v: vec4f) -> vec4f {
  return sampleLayer(map, mapSampler, mapUv(fragment, u, v), u32(v.w));
}
#endif

#if NORMAL_MAP
fn bumpNormal(fragment: Fragment, normal: vec3f) -> vec3f {
  let u = materials[fragment.at.material].normalU;
  let v = materials[fragment.at.material].normalV;
  if (v.w == 0) {
    return normal;
  }
  let front = normal * fragment.side;
  var tangent = fragment.at.tangent.xyz;
  var bitangentSign = sign(fragment.at.tangent.w);
  if (bitangentSign == 0) {
    // With no tangent in the file, it is the way in which u grows. A normal map's green points against v.
    let uv = mapUv(fragment, u, v);
    let uvX = uv[1];
    let uvY = uv[2];
    let alongX = fragment.dx.viewPosition;
    let alongY = fragment.dy.viewPosition;
    let winding = sign(uvX.x * uvY.y - uvX.y * uvY.x);
    tangent = (alongX * uvY.y - alongY * uvX.y) * winding;
    bitangentSign = sign(dot(cross(front, tangent), (alongX * uvY.x - alongY * uvX.x) * winding));
  }
  tangent = safeNormalize(tangent - front * dot(front, tangent));
  let bump = sampleMap(fragment, normalMap, normalSampler, u, v).xyz * 2 - 1;
  let tilt = (tangent * bump.x + cross(front, tangent) * bitangentSign * bump.y) * materials[fragment.at.material].normalScale;
  return safeNormalize(tilt + front * bump.z) * fragment.side;
}
#endif

// GGX with Smith's height-correlated masking, times pi.
fn specularLobe(alpha: f32, normalDotLight: f32, normalDotView: f32, normalDotHalf: f32) -> f32 {
  let squared = alpha * alpha;
  let spread = normalDotHalf * normalDotHalf * (squared - 1) + 1;
  let masking = normalDotLight * sqrt(mix(squared, 1, normalDotView * normalDotView))
    + normalDotView * sqrt(mix(squared, 1, normalDotLight * normalDotLight));
  return squared / (spread * spread) * 0.5 / max(masking, 1e-6);
}

// The lobe leaves out light that bounces between microfacets, which is 70% of it for the roughest metal. This is
// 1 / albedo - 1 of the lobe: a least-squares fit to its integral, within 0.05 of that albedo but at grazing angles.
fn multipleScattering(alpha: f32, normalDotView: f32) -> f32 {
  return max(alpha * (0.776 - 0.758 * alpha + normalDotView * (3.293 * alpha - 0.947)), 0);
}

struct ShadedPoint {
  normal: vec3f,
  towardsViewer: vec3f,
  normalDotView: f32,
  alpha: f32,
  diffuse: vec3f,
  reflectance: vec3f,
  specularGain: vec3f,
}

fn reflected(point: ShadedPoint, light: Incoming) -> vec3f {
  let halfway = safeNormalize(light.direction + point.towardsViewer);
  let normalDotLight = saturate(dot(point.normal, light.direction));
  let slant = 1 - saturate(dot(point.towardsViewer, halfway));
  let grazing = slant * slant * slant * slant * slant;
  let lobe = specularLobe(point.alpha, normalDotLight, point.normalDotView, saturate(dot(point.normal, halfway)));
  let specular = mix(point.reflectance, vec3f(1), grazing) * point.specularGain * lobe;
  return light.color * normalDotLight * (point.diffuse * (1 - grazing) + specular);
}

#if ENVIRONMENT
// The share of even light from all around that the specular lobe returns, with what bounces between microfacets.
fn specularAlbedo(reflectance: vec3f, alpha: f32, normalDotView: f32) -> vec3f {
  let lost = multipleScattering(alpha, normalDotView);
  // A fit to the lobe's integral of Schlick's weight.
  let slant = 1 - normalDotView;
  let grazing = slant * slant * (slant * slant * slant + 0.4 * alpha) / (1 + alpha * (8.5 + 19 * alpha));
  return (reflectance / (1 + lost) + (1 - reflectance) * grazing) * (1 + reflectance * lost);
}

// The split sum. A dielectric scatters what it does not reflect, so a white surface of any kind returns all light.
fn reflectedEnvironment(point: ShadedPoint, probe: Probe, base: vec3f, metallic: f32, roughness: f32) -> vec3f {
  // A rough lobe leans towards the normal.
  let direction = mix(reflect(-point.towardsViewer, point.normal), point.normal, point.alpha * point.alpha);
  let specular = specularEnvironment(probe, direction, (roughness - MIN_ROUGHNESS) / (1 - MIN_ROUGHNESS));
  let dielectric = specularAlbedo(vec3f(DIELECTRIC_REFLECTANCE), point.alpha, point.normalDotView);
  let metal = specularAlbedo(base, point.alpha, point.normalDotView);
  let diffuse = base * (1 - dielectric) * (1 - metallic);
  return specular * mix(dielectric, metal, metallic) + diffuse * diffuseEnvironment(probe, point.normal);
}
#endif

fn shadePbr(fragment: Fragment, base: vec3f, smoothNormal: vec3f) -> vec3f {
  let tile = tileOf(fragment);
  let material = &materials[fragment.at.material];
  var metallic = (*material).metallic;
  var roughness = (*material).roughness;
#if FACTOR_OVERRIDES
  metallic = select(metallic, fragment.at.metallicRoughness.x, fragment.at.metallicRoughness.x >= 0);
  roughness = select(roughness, fragment.at.metallicRoughness.y, fragment.at.metallicRoughness.y >= 0);
#endif
  var visibility = 1.0;
  var emissive = (*material).emissive.rgb;
  var normal = smoothNormal;
#if METALLIC_ROUGHNESS_MAP
  let factors = sampleMap(
    fragment, metallicRoughnessMap, metallicRoughnessSampler, (*material).metallicRoughnessU, (*material).metallicRoughnessV);
  metallic *= factors.b;
  roughness *= factors.g;
#endif
#if OCCLUSION_MAP
  let occlusion = sampleMap(fragment, occlusionMap, occlusionSampler, (*material).occlusionU, (*material).occlusionV).r;
  visibility = mix(1, occlusion, (*material).occlusionStrength);
#endif
#if EMISSIVE_MAP
  emissive *= sampleMap(fragment, emissiveMap, emissiveSampler, (*material).emissiveU, (*material).emissiveV).rgb;
#endif
#if NORMAL_MAP
  normal = bumpNormal(fragment, smoothNormal);
#endif

  // Where the normal turns much within a pixel, as it does in small pictures, a sharp highlight would sparkle.
  let here = safeNormalize(fragment.at.normal);
  let turnX = safeNormalize(fragment.at.normal + fragment.dx.normal) - here;
  let turn = max(abs(turnX), abs(safeNormalize(fragment.at.normal + fragment.dy.normal) - here));
  roughness = min(max(roughness, MIN_ROUGHNESS) + max(turn.x, max(turn.y, turn.z)), 1);

  let projection = tiles[tile].projection;
  let towardsViewer = select(vec3f(0, 0, 1), safeNormalize(-fragment.at.viewPosition - projections[projection].anchor), projections[projection].perspective != 0);
  let normalDotView = saturate(dot(normal, towardsViewer));
  let alpha = roughness * roughness;
  let reflectance = mix(vec3f(DIELECTRIC_REFLECTANCE), base, metallic);
  let gain = 1 + reflectance * multipleScattering(alpha, normalDotView);
  let diffuse = base * ((1 - metallic) * (1 - DIELECTRIC_REFLECTANCE));
  let point = ShadedPoint(normal, towardsViewer, normalDotView, alpha, diffuse, reflectance, gain);

  // Light from all around comes back in the base colour, whether a metal reflects it or a dielectric scatters it.
  var ambient = base * tiles[tile].ambient;
#if ENVIRONMENT
  ambient += reflectedEnvironment(point, probeOf(tile), base, metallic, roughness);
#endif
#if AMBIENT_OCCLUSION
  visibility *= ambientVisibility(fragment);
#endif
  var sum = emissive + ambient * visibility + reflected(point, sunlight(fragment, smoothNormal));
#if MORE_LIGHTS
  let end = tiles[tile].endLight;
  for (var index = tiles[tile].firstLight; index < end; index++) {
    sum += reflected(point, incoming(fragment, smoothNormal, index));
  }
#endif
  return sum;
}
#endif
