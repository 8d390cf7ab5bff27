// Walks a mesh's hierarchy, which src/assets/bvh/records.ts describes.

// In the mesh's own space.
struct Ray {
  origin: vec3f,
  direction: vec3f,
  near: f32,
  far: f32,
}

struct Mesh {
  grid: vec4f,
  firstNode: u32,
  firstIndex: u32,
  baseVertex: u32,
}

struct Hit {
  // MISS where the ray met nothing.
  triangle: u32,
  t: f32,
}

// A child that waits to be visited is one word. Its distance lies in the high bits, so sorting words sorts children.
const NUMBER = 0xffffu;
const IS_TRIANGLE = 0x10000u;
const DISTANCE = 0x7ffe0000u;
const MISS = 0xffffffffu;

// Boxes are widened by this share of the ray's coordinates, which is more than rounding can move a triangle.
const BOX_SLACK = 5e-7;

fn indexWord(at: u32) -> u32 {
  return indexWords[at / 4][at % 4];
}

fn cornersOf(mesh: Mesh, triangle: u32) -> vec3u {
  let at = mesh.firstIndex + triangle * 3;
#if WIDE_INDICES
  let indices = vec3u(indexWord(at), indexWord(at + 1), indexWord(at + 2)) + mesh.baseVertex;
#else
  let first = indexWord(at / 2);
  let second = indexWord(at / 2 + 1);
  let halves = vec4u(first & 0xffff, first >> 16, second & 0xffff, second >> 16);
  let indices = select(halves.xyz, halves.yzw, at % 2 == 1) + mesh.baseVertex;
#endif
#if PULLED
  return vec3u(pulledVertex(indices.x), pulledVertex(indices.y), pulledVertex(indices.z));
#else
  return indices;
#endif
}

// Two directions across a ray, such that a triangle which faces the ray's origin winds anticlockwise in them.
fn planeAcross(direction: vec3f) -> mat2x3f {
  let d = normalize(direction);
  let u = select(vec3f(0, d.z, -d.y), vec3f(-d.z, 0, d.x), abs(d.x) > abs(d.y));
  return mat2x3f(u, cross(u, d));
}

// Returns where the ray meets the triangle, or something past `ray.far`. `sides` says which faces count: front, back.
fn intersect(ray: Ray, across: mat2x3f, corners: vec3u, sides: vec2<bool>) -> f32 {
  let p0 = pullPosition(corners.x).position;
  let p1 = pullPosition(corners.y).position;
  let p2 = pullPosition(corners.z).position;
  let a = (p0 - ray.origin) * across;
  let b = (p1 - ray.origin) * across;
  let c = (p2 - ray.origin) * across;
  // Two triangles compare the very same products for the edge that they share, so no ray slips between them.
  // A difference would not do: a compiler may fuse it with one of the products.
  let left = vec3f(a.x * b.y, b.x * c.y, c.x * a.y);
  let right = vec3f(a.y * b.x, b.y * c.x, c.y * a.x);
  let isInside = (sides.x & all(left >= right)) | (sides.y & all(left <= right));

  // The plane gives a steadier distance than the corners do when they are kilometres away.
  let normal = cross(p1 - p0, p2 - p0);
  let slant = dot(normal, ray.direction);
  let t = dot(normal, p0 - ray.origin) / slant;
  return select(3e38, t, isInside & (slant != 0) & (t >= ray.near));
}

// Finds the nearest triangle. Every node is visited at most once, and the builder bounds the depth and so the stack.
fn traverse(mesh: Mesh, ray: Ray, sides: vec2<bool>, quad: Quad, pixel: vec2f) -> Hit {
  let origin = (ray.origin - mesh.grid.xyz) * mesh.grid.w;
  let direction = ray.direction * mesh.grid.w;
  let isBackwards = direction < vec3f(0);
  let size = abs(direction);
  let signs = select(vec3f(1), vec3f(-1), isBackwards);
  let inverse = signs / max(size, vec3f(1e-12 * (size.x + size.y + size.z)));
  let slack = BOX_SLACK * (2 + abs(origin.x) + abs(origin.y) + abs(origin.z)) * signs;

  // Distances count from where the ray enters the grid, which leaves their few bits to tell children apart.
  let entries = (select(vec3f(0), vec3f(1), isBackwards) - origin - slack) * inverse;
  let start = max(max(entries.x, entries.y), max(entries.z, ray.near));
  let nearBias = (-origin - slack) * inverse - start;
  let farBias = (slack - origin) * inverse - start;
  let across = planeAcross(ray.direction);

  var hit = Hit(MISS, ray.far);
  var stack: array<u32, 3 * MAX_DEPTH + 1>;
  var height = 0u;
  var next = select(MISS, 0u, start <= ray.far);
  loop {
    var keys = vec4u(MISS);
    if (!has(next, IS_TRIANGLE)) {
      let at = mesh.firstNode + (next & NUMBER) * 2;
      let first = indexWords[at];
      let second = indexWords[at + 1];
      let corner = unpack4x8unorm(first.x).xyz * inverse;
      let scale = bitcast<f32>((((first.x >> 24) & 31) + SIZE_BIAS) << SIZE_SHIFT) * inverse;
      let low = vec3u(first.zw, second.x);
      let entered = select(low, second.yzw, isBackwards);
      let left = select(second.yzw, low, isBackwards);
      let toNear = corner + nearBias;
      let toFar = corner + farBias;
      let near = max(
        max(unpack4x8unorm(entered.x) * scale.x + toNear.x, unpack4x8unorm(entered.y) * scale.y + toNear.y),
        max(unpack4x8unorm(entered.z) * scale.z + toNear.z, vec4f(0)));
      let far = min(
        min(unpack4x8unorm(left.x) * scale.x + toFar.x, unpack4x8unorm(left.y) * scale.y + toFar.y),
        min(unpack4x8unorm(left.z) * scale.z + toFar.z, vec4f(hit.t - start)));

      let slots = vec4u(0, 1, 2, 3);
      let nodes = first.x >> 29;
      let children = select(((first.y >> 16) | IS_TRIANGLE) - nodes + slots, (first.y & NUMBER) + slots, slots < vec4u(nodes));
      let bytes = vec4u(0xff, 0xff00, 0xff0000, 0xff000000);
      let exists = (vec4u(low.x) & bytes) <= (vec4u(second.y) & bytes);
      keys = select(keys, (bitcast<vec4u>(near) & vec4u(DISTANCE)) | children, (near <= far) & exists);
    } else if (next != MISS) {
      let triangle = next & NUMBER;
      let t = intersect(ray, across, cornersOf(mesh, triangle), sides);
      // Of two at one distance the later wins, as it does in the rasteriser.
      if ((t < hit.t) | ((t == hit.t) & (triangle + 1 > hit.triangle + 1))) {
#if MASK
        let fragment = fragmentAt(mesh, Hit(triangle, t), quad, pixel);
        if (!isCutOut(fragment, baseColor(fragment).a)) {
          hit = Hit(triangle, t);
        }
#else
        hit = Hit(triangle, t);
#endif
      }
    }

    // A sorting network of five comparisons. The nearest child is next, and the others wait, farthest at the bottom.
    let lesser = min(keys.xy, keys.zw);
    let greater = max(keys.xy, keys.zw);
    let middle = vec2u(max(lesser.x, lesser.y), min(greater.x, greater.y));
    let waiting = vec3u(max(greater.x, greater.y), max(middle.x, middle.y), min(middle.x, middle.y));
    next = min(lesser.x, lesser.y);
    if (waiting.x != MISS) {
      stack[height] = waiting.x;
      height++;
    }
    if (waiting.y != MISS) {
      stack[height] = waiting.y;
      height++;
    }
    if (waiting.z != MISS) {
      stack[height] = waiting.z;
      height++;
    }
    loop {
      if ((next == MISS) & (height > 0)) {
        height--;
        let popped = stack[height];
        next = select(MISS, popped, bitcast<f32>(popped & DISTANCE) <= max(hit.t - start, 0));
      }
      continuing {
        break if (next != MISS) | (height == 0);
      }
    }
    continuing {
      break if next == MISS;
    }
  }
  return hit;
}
