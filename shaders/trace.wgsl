// The entry points for traced meshes. Each instance is a quad over the pixels that its box covers.

struct Quad {
  @builtin(position) position: vec4f,
  // The rows of the model-view matrix, without its translation. The w members are the origin of view space, in the mesh.
  @location(0) @interpolate(flat) viewX: vec4f,
  @location(1) @interpolate(flat) viewY: vec4f,
  @location(2) @interpolate(flat) viewZ: vec4f,
  // As in a Projection, but with xyz in the mesh's space.
  @location(3) @interpolate(flat) rayX: vec4f,
  @location(4) @interpolate(flat) rayY: vec4f,
  @location(5) @interpolate(flat) rayCenter: vec4f,
  @location(6) @interpolate(flat) rayFixed: vec4f,
  // The tile's centre in pixels, then a Projection's `perspective` and `seesFronts`.
  @location(7) @interpolate(flat) camera: vec4f,
  @location(8) @interpolate(flat) ids: vec4u,
  @location(9) @interpolate(flat) grid: vec4f,
  @location(10) @interpolate(flat) mesh: vec3u,
}

#if OCCLUDED
// Looking at more blocks than this would keep one vertex busy for long. Each pixel still looks at its own.
const MAX_BLOCKS = 1024;

// Narrows a rectangle of the atlas to the blocks in which something at that depth is not behind all that is drawn.
fn unhiddenPart(rectangle: vec4u, depth: f32) -> vec4u {
  let first = rectangle.xy / OCCLUDER_BLOCK;
  let end = (rectangle.zw + OCCLUDER_BLOCK - 1) / OCCLUDER_BLOCK;
  let isSmall = (end.x - first.x) * (end.y - first.y) <= MAX_BLOCKS;
  var unhidden = vec4u(end, first);
  var block = first;
  loop {
    let grown = vec4u(min(unhidden.xy, block), max(unhidden.zw, block + 1));
    unhidden = select(unhidden, grown, textureLoad(occluderDepth, block, 0).x <= depth);
    continuing {
      block = select(vec2u(first.x, block.y + 1), vec2u(block.x + 1, block.y), block.x + 1 < end.x);
      break if (block.y >= end.y) | !isSmall;
    }
  }
  unhidden *= OCCLUDER_BLOCK;
  return select(rectangle, vec4u(max(rectangle.xy, unhidden.xy), min(rectangle.zw, unhidden.zw)), isSmall);
}
#endif

// Six vertices an instance, since a software adapter starts over for each hardware instance.
@vertex
fn vertexMain(@builtin(vertex_index) index: u32) -> Quad {
  let instance = tracedInstances[index / 6];
  let tile = instance.tileAndProjection >> HIGH_SHIFT;
  let projection = &projections[instance.tileAndProjection & ((1 << HIGH_SHIFT) - 1)];
  let halfSize = (*projection).halfSize;
  let tileCount = (*projection).tileCount;
  let tileCorner = vec2u(tile / u32(tileCount.y), tile % u32(tileCount.y)) * vec2u(halfSize * 2);

  let packed = instance.rectangle;
  var rectangle = vec4u(packed.x & 0xffff, packed.x >> 16, packed.y & 0xffff, packed.y >> 16) + tileCorner.xyxy;
#if OCCLUDED
  rectangle = unhiddenPart(rectangle, instance.nearestDepth);
#endif
  let isFarCorner = ((vec2u(0x32, 0x2c) >> vec2u(index % 6)) & vec2u(1)) != vec2u(0);
  let corner = vec2f(select(rectangle.xy, max(rectangle.zw, rectangle.xy), isFarCorner));

  var quad: Quad;
  quad.position = vec4f((corner / (halfSize * tileCount) - 1) * vec2f(1, -1), 0.5, 1);
  let rows = transpose(mat3x3f(instance.x, instance.y, instance.z));
  quad.viewX = vec4f(rows[0], instance.eye.x);
  quad.viewY = vec4f(rows[1], instance.eye.y);
  quad.viewZ = vec4f(rows[2], instance.eye.z);
  let cofactors = mat3x3f(cross(instance.y, instance.z), cross(instance.z, instance.x), cross(instance.x, instance.y));
  let toMesh = cofactors * (1 / dot(instance.x, cofactors[0]));
  quad.rayX = vec4f((*projection).rayX.xyz * toMesh, (*projection).rayX.w);
  quad.rayY = vec4f((*projection).rayY.xyz * toMesh, (*projection).rayY.w);
  quad.rayCenter = vec4f((*projection).rayCenter.xyz * toMesh, (*projection).rayCenter.w);
  quad.rayFixed = vec4f((*projection).rayFixed.xyz * toMesh, (*projection).rayFixed.w);
  quad.camera = vec4f(vec2f(tileCorner) + halfSize, (*projection).perspective, (*projection).seesFronts);
  quad.ids = vec4u(tile << HIGH_SHIFT, instance.instanceId, instance.semanticId, instance.flagsAndStyle);
  quad.grid = bitcast<vec4f>(indexWords[instance.hierarchy]);
  quad.mesh = vec3u(instance.hierarchy + 2, indexWords[instance.hierarchy + 1].xy);
  return quad;
}

// One pixel's ray, in the mesh's space but counted from the origin of view space.
struct PixelRay {
  offset: vec3f,
  direction: vec3f,
  // The depth buffer's value is `depth + quad.rayFixed.w / t` under perspective, and else `depth - t`.
  depth: f32,
}

fn rayThrough(quad: Quad, pixel: vec2f) -> PixelRay {
  let swept = quad.rayX * pixel.x + quad.rayY * pixel.y + quad.rayCenter;
  let isPerspective = quad.camera.z != 0;
  return PixelRay(select(swept.xyz, quad.rayFixed.xyz, isPerspective), select(quad.rayFixed.xyz, swept.xyz, isPerspective), swept.w);
}

fn distanceAtDepth(quad: Quad, ray: PixelRay, depth: f32) -> f32 {
  return select(ray.depth - depth, quad.rayFixed.w / max(depth - ray.depth, 1e-30), quad.camera.z != 0);
}

fn eyeOf(quad: Quad) -> vec3f {
  return vec3f(quad.viewX.w, quad.viewY.w, quad.viewZ.w);
}

const LARGE_TRIANGLE_PIXELS = 32;

// What the rasteriser would have interpolated. The derivatives come from the rays of the neighbouring pixels.
fn fragmentAt(mesh: Mesh, hit: Hit, quad: Quad, pixel: vec2f) -> Fragment {
  let corners = cornersOf(mesh, hit.triangle);
  let a = pullVertex(corners.x);
  let b = pullVertex(corners.y);
  let c = pullVertex(corners.z);
  var instance: Instance;
  instance.ids = quad.ids;
#if VIEW_SPACE
  instance.viewX = vec4f(quad.viewX.xyz, 0);
  instance.viewY = vec4f(quad.viewY.xyz, 0);
  instance.viewZ = vec4f(quad.viewZ.xyz, 0);
#endif
  let atA = shadeVertex(a, instance);
  let toB = addWeighted(shadeVertex(b, instance), atA, atA, vec2f(-1, 0));
  let toC = addWeighted(shadeVertex(c, instance), atA, atA, vec2f(-1, 0));

  let ab = b.position - a.position;
  let ac = c.position - a.position;
  let area = cross(ab, ac);
  let normal = area / (abs(area.x) + abs(area.y) + abs(area.z));
  let toWeights = mat2x3f(cross(ac, normal), cross(normal, ab)) * (1 / dot(area, normal));
  let ray = rayThrough(quad, pixel);
  let fromEye = ray.offset + ray.direction * hit.t;
  // Rounding can put the point a little outside a sliver, and that would be many of its widths.
  let weights = max((eyeOf(quad) - a.position + fromEye) * toWeights, vec2f(0));
  let slant = dot(normal, ray.direction);
  let spread = select(1.0, hit.t, quad.camera.z != 0);
  let dx = (quad.rayX.xyz - ray.direction * (dot(normal, quad.rayX.xyz) / slant)) * spread;
  let dy = (quad.rayY.xyz - ray.direction * (dot(normal, quad.rayY.xyz) / slant)) * spread;

  var fragment = Fragment(
    addWeighted(atA, toB, toC, weights / max(weights.x + weights.y, 1)),
    addWeighted(Varyings(), toB, toC, dx * toWeights),
    addWeighted(Varyings(), toB, toC, dy * toWeights),
    select(-1.0, 1.0, slant * quad.camera.w < 0));
  fragment.at.position = quad.position;
#if MIRRORED_SAMPLES
  // The plane of a small triangle says little about the depth beside it, and nothing lies flat on one.
  let isLarge = max(length(ab), length(ac)) > LARGE_TRIANGLE_PIXELS * spread * length(quad.rayX.xyz);
  let slope = select(1.0, quad.rayFixed.w / hit.t, quad.camera.z != 0) * dot(normal, quad.rayX.xyz) / slant;
  fragment.dx.position.z = select(0.0, quad.rayX.w + slope, isLarge);
#endif
#if VIEW_POSITION
  let toView = mat3x3f(quad.viewX.xyz, quad.viewY.xyz, quad.viewZ.xyz);
  fragment.at.viewPosition = fromEye * toView;
  fragment.dx.viewPosition = dx * toView;
  fragment.dy.viewPosition = dy * toView;
#endif
  return fragment;
}

@fragment
fn fragmentMain(
  quad: Quad,
#if PER_SAMPLE
  @builtin(sample_index) sample: u32,
#endif
) -> Targets {
  var pixel = floor(quad.position.xy) + 0.5 - quad.camera.xy;
#if PER_SAMPLE
  pixel += sampleOffset(sample);
#endif
#if OCCLUDED
  let farthest = textureLoad(occluderDepth, vec2u(quad.position.xy) / OCCLUDER_BLOCK, 0).x;
#else
  let farthest = 0.0;
#endif
  let sight = rayThrough(quad, pixel);
  // The far end is a little beyond the occluders, so that the depth test settles a tie.
  let far = distanceAtDepth(quad, sight, farthest * (1 - 1e-5));
  let ray = Ray(eyeOf(quad) + sight.offset, sight.direction, distanceAtDepth(quad, sight, 1), min(far, 1e38));
  let mesh = Mesh(quad.grid, quad.mesh.x, quad.mesh.y, quad.mesh.z);
#if CULLS_BACK
  let sides = vec2((quad.camera.w > 0), (quad.camera.w < 0));
#else
  let sides = vec2(true);
#endif
  let hit = traverse(mesh, ray, sides, quad, pixel);

  var out: Targets;
  if (hit.triangle != MISS) {
    let fragment = fragmentAt(mesh, hit, quad, pixel);
    out = shade(fragment, baseColor(fragment));
    out.depthBuffer = sight.depth + select(-hit.t, quad.rayFixed.w / hit.t, quad.camera.z != 0);
#if MIRRORED_SAMPLES
    out.depthBuffer += fragment.dx.position.z * toMirroredSample(sample);
#endif
  } else {
    discard;
  }
  return out;
}
