// Lists the triangles that may cover a sample, in the order in which they would have been drawn: `test`, `scan`, `list`.

@group(0) @binding(0) var<storage> plan: Plan;
@group(0) @binding(1) var<storage> indexWords: array<u32>;
@group(0) @binding(2) var<storage, read_write> groups: array<Sifted>;
// Three vertices and an instance.
@group(0) @binding(3) var<storage, read_write> survivors: array<vec4u>;
@group(0) @binding(4) var<storage> instanceWords: array<vec4u>;
@group(0) @binding(5) var<storage> vertexWords: array<u32>;
@group(0) @binding(6) var<storage, read_write> draws: array<Draw>;

// How far a corner may lie from where we put it, in pixels. The coarsest rasteriser that Vulkan allows rounds it by
// up to 1/32, and the rest is for the last digits of floats.
const SLACK = 1.0 / 24;
// Up to this coordinate, those digits stay within the slack.
const MAX_PIXELS = 16384.0;

fn cross2(a: vec2f, b: vec2f) -> f32 {
  return a.x * b.y - a.y * b.x;
}

fn manhattan(v: vec2f) -> f32 {
  return abs(v.x) + abs(v.y);
}

// Samples lie at whole coordinates.
fn mayCoverSample(a: vec2f, b: vec2f, c: vec2f, job: Job) -> bool {
  let first = max(ceil(min(min(a, b), c) - SLACK), vec2f(0));
  let last = min(floor(max(max(a, b), c) + SLACK), job.viewport - 1);
  // Most bounds that hold a sample hold just one, and then the edges decide.
  let u = a - first;
  let v = b - first;
  let w = c - first;
  let edges = vec3f(cross2(u, v), cross2(v, w), cross2(w, u));
  let reach = (vec3f(manhattan(u), manhattan(v), manhattan(w)) + SLACK) * SLACK;
  let doubt = reach + reach.yzx;
  let holdsFirst = all(edges > -doubt) | all(edges < doubt);
  return all(first <= last) & (any(first != last) | holdsFirst);
}

// The corners are x, y and w in clip space.
fn mayShow(corners: mat3x3f, job: Job) -> bool {
  let w = vec3f(corners[0].z, corners[1].z, corners[2].z);
  let scale = job.viewport * vec2f(0.5, -0.5);
  let center = job.viewport * 0.5 - 0.5;
  let a = corners[0].xy / w.x * scale + center;
  let b = corners[1].xy / w.y * scale + center;
  let c = corners[2].xy / w.z * scale + center;
  let doubt = (manhattan(b - a) + manhattan(c - b) + manhattan(a - c) + 6 * SLACK) * SLACK;
  let facesAway = cross2(b - a, c - a) * job.backSign > doubt;

  var covers = mayCoverSample(a, b, c, job);
#if MULTISAMPLED
  // WebGPU's standard pattern, from the centre.
  var offset = vec2f(-0.125, -0.375);
  for (var i = 0; i < 4; i++) {
    covers |= mayCoverSample(a - offset, b - offset, c - offset, job);
    offset = vec2f(-offset.y, offset.x);
  }
#endif
  // A triangle that reaches behind the eye, or far outside the view, is the clipper's to judge.
  let farthest = max(max(abs(a), abs(b)), abs(c));
  let isTame = all(w > vec3f(0)) & all(farthest < vec2f(MAX_PIXELS));
  return select(any(w > vec3f(0)), covers & !facesAway, isTame);
}

fn positionOf(group: Group, triangle: u32, corner: u32) -> vec4f {
  return vec4f(pullVertex(vertexOf(group, triangle, corner)).position, 1);
}

@compute @workgroup_size(LANES)
fn test(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= plan.counts.groups) {
    return;
  }
  let group = findGroup(id.x);
  let instance = pullInstance(group.instance);
  // The very products of the vertex shader, so that digits which are lost are lost alike.
  let toClip = mat3x4f(instance.clipX, instance.clipY, instance.clipW);
  var mask = 0u;
  for (var i = 0u; i < min(GROUP_TRIANGLES, group.job.triangles - group.firstTriangle); i++) {
    let corners = mat3x3f(positionOf(group, i, 0) * toClip, positionOf(group, i, 1) * toClip, positionOf(group, i, 2) * toClip);
    mask |= u32(mayShow(corners, group.job)) << i;
  }
  groups[id.x].mask = mask;
}

var<workgroup> laneSums: array<u32, LANES>;

// One workgroup. It gives a start to the group after the last too.
@compute @workgroup_size(LANES)
fn scan(@builtin(local_invocation_index) lane: u32) {
  let share = plan.counts.groups / LANES + 1;
  let first = lane * share;
  let end = min(first + share, plan.counts.groups + 1);
  var sum = 0u;
  for (var i = first; i < end; i++) {
    sum += countOneBits(groups[i].mask);
  }
  laneSums[lane] = sum;
  workgroupBarrier();

  sum = 0;
  for (var i = 0u; i < lane; i++) {
    sum += laneSums[i];
  }
  for (var i = first; i < end; i++) {
    groups[i].start = sum;
    sum += countOneBits(groups[i].mask);
  }
}

// An invocation serves one draw and one group.
@compute @workgroup_size(LANES)
fn list(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < plan.counts.draws) {
    let first = groups[draws[id.x].firstGroup].start;
    draws[id.x].arguments = vec4u((groups[draws[id.x].endGroup].start - first) * 3, 1, first * 3, 0);
  }
  if (id.x >= plan.counts.groups) {
    return;
  }
  var mask = groups[id.x].mask;
  let group = findGroup(id.x);
  for (var at = groups[id.x].start; (mask != 0) & (at < arrayLength(&survivors)); at++) {
    let i = firstTrailingBit(mask);
    survivors[at] = vec4u(vertexOf(group, i, 0), vertexOf(group, i, 1), vertexOf(group, i, 2), group.instance);
    mask &= mask - 1;
  }
}
