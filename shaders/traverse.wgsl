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
  return indexWords[at >> 2][at & 3];
}

fn cornersOf(mesh: Mesh, triangle: u32) -> vec3u {
  let at = mesh.firstIndex + triangle * 3;
#if WIDE_INDICES
  let indices = vec3u(indexWord(at), indexWord(at + 1), indexWord(at + 2)) + mesh.baseVertex;
#else
  let first = indexWord(at >> 1);
  let second = indexWord((at >> 1) + 1);
  let halves = vec4u(first & 0xffff, first >> 16, second & 0xffff, second >> 16);
  let indices = select(halves.xyz, halves.yzw, has(at, 1)) + mesh.baseVertex;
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

// A ray on the mesh's grid. Its distances count from where it enters, which leaves their few bits to tell children apart.
struct GridRay {
  inverse: vec3f,
  // What the distance to a plane has beside `plane * inverse`, widened for the near and the far side of a box.
  nearBias: vec3f,
  farBias: vec3f,
  isBackwards: vec3<bool>,
  start: f32,
}

fn toGrid(ray: Ray, grid: vec4f) -> GridRay {
  let origin = (ray.origin - grid.xyz) * grid.w;
  let isBackwards = ray.direction < vec3f(0);
  let size = abs(ray.direction * grid.w);
  let signs = select(vec3f(1), vec3f(-1), isBackwards);
  let inverse = signs / max(size, vec3f(1e-12 * (size.x + size.y + size.z)));
  let slack = BOX_SLACK * (2 + abs(origin.x) + abs(origin.y) + abs(origin.z)) * signs;
  let entries = (select(vec3f(0), vec3f(1), isBackwards) - origin - slack) * inverse;
  let start = max(max(entries.x, entries.y), max(entries.z, ray.near));
  return GridRay(inverse, (-origin - slack) * inverse - start, (slack - origin) * inverse - start, isBackwards, start);
}

// Returns the keys of the children that the ray meets within `reach`, nearest first, and then MISS.
fn childrenMet(ray: GridRay, node: u32, reach: f32) -> vec4u {
  let first = indexWords[node];
  let second = indexWords[node + 1];
  let corner = unpack4x8unorm(first.x).xyz * ray.inverse;
  let scale = bitcast<f32>((((first.x >> 24) & 31) + SIZE_BIAS) << SIZE_SHIFT) * ray.inverse;
  let low = vec3u(first.zw, second.x);
  let entered = select(low, second.yzw, ray.isBackwards);
  let left = select(second.yzw, low, ray.isBackwards);
  let toNear = corner + ray.nearBias;
  let toFar = corner + ray.farBias;
  let near = max(
    max(unpack4x8unorm(entered.x) * scale.x + toNear.x, unpack4x8unorm(entered.y) * scale.y + toNear.y),
    max(unpack4x8unorm(entered.z) * scale.z + toNear.z, vec4f(0)));
  let far = min(
    min(unpack4x8unorm(left.x) * scale.x + toFar.x, unpack4x8unorm(left.y) * scale.y + toFar.y),
    min(unpack4x8unorm(left.z) * scale.z + toFar.z, vec4f(reach)));

  let slots = vec4u(0, 1, 2, 3);
  let nodes = first.x >> 29;
  let children = select(vec4u(((first.y >> 16) | IS_TRIANGLE) - nodes), vec4u(first.y & NUMBER), slots < vec4u(nodes));
  let bytes = vec4u(0xff, 0xff00, 0xff0000, 0xff000000);
  let exists = (vec4u(low.x) & bytes) <= (vec4u(second.y) & bytes);
  let keys = select(vec4u(MISS), (bitcast<vec4u>(near) & vec4u(DISTANCE)) | (children + slots), (near <= far) & exists);

  // A sorting network of five comparisons.
  let lesser = min(keys.xy, keys.zw);
  let greater = max(keys.xy, keys.zw);
  let middle = vec2u(max(lesser.x, lesser.y), min(greater.x, greater.y));
  return vec4u(min(lesser.x, lesser.y), min(middle.x, middle.y), max(middle.x, middle.y), max(greater.x, greater.y));
}

// The builder bounds the depth of a hierarchy, and each level leaves at most three children waiting.
var<private> stack: array<u32, 3 * MAX_DEPTH>;
var<private> height = 0u;

fn push(key: u32) {
  if (key != MISS) {
    stack[height] = key;
    height++;
  }
}

// Returns `key`, or where that is MISS, the last child to wait that is still within `reach`.
fn orPopped(key: u32, reach: f32) -> u32 {
  var next = key;
  loop {
    if ((next == MISS) & (height > 0)) {
      height--;
      let popped = stack[height];
      next = select(MISS, popped, bitcast<f32>(popped & DISTANCE) <= max(reach, 0));
    }
    continuing {
      break if (next != MISS) | (height == 0);
    }
  }
  return next;
}

// Finds the nearest triangle. Nodes and triangles have a loop each, so that neighbouring rays do the same work at the
// same time. The loops test at their ends, which spares SwiftShader a last turn with no ray left in it.
fn traverse(mesh: Mesh, ray: Ray, sides: vec2<bool>, quad: Quad, pixel: vec2f) -> Hit {
  let gridRay = toGrid(ray, mesh.grid);
  let across = planeAcross(ray.direction);
  var hit = Hit(MISS, ray.far);
  var next = select(MISS, 0u, gridRay.start <= ray.far);
  loop {
    loop {
      if (!has(next, IS_TRIANGLE)) {
        let keys = childrenMet(gridRay, mesh.firstNode + (next & NUMBER) * 2, hit.t - gridRay.start);
        push(keys.w);
        push(keys.z);
        push(keys.y);
        next = keys.x;
      }
      next = orPopped(next, hit.t - gridRay.start);
      continuing {
        break if has(next, IS_TRIANGLE);
      }
    }
    loop {
      if (has(next, IS_TRIANGLE) & (next != MISS)) {
        let met = Hit(next & NUMBER, intersect(ray, across, cornersOf(mesh, next & NUMBER), sides));
        // Of two at one distance the later wins, as it does in the rasteriser. MISS + 1 is 0.
        if ((met.t < hit.t) | ((met.t == hit.t) & (met.triangle + 1 > hit.triangle + 1))) {
#if MASK
          let fragment = fragmentAt(mesh, met, quad, pixel);
          if (!isCutOut(fragment, baseColor(fragment).a)) {
            hit = met;
          }
#else
          hit = met;
#endif
        }
        next = MISS;
      }
      next = orPopped(next, hit.t - gridRay.start);
      continuing {
        break if !has(next, IS_TRIANGLE) | (next == MISS);
      }
    }
    continuing {
      break if next == MISS;
    }
  }
  return hit;
}
