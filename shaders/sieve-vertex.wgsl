// Draws what shaders/sieve.wgsl has listed.

@group(2) @binding(0) var<storage> plan: Plan;
@group(2) @binding(1) var<storage> indexWords: array<u32>;
@group(2) @binding(2) var<storage> groups: array<Sifted>;
@group(2) @binding(3) var<storage> survivors: array<u32>;

#if MAY_OVERFLOW
// The slow way to a vertex and its instance. No list is long enough for every frame, and the host cannot know.
fn findSurvivor(survivor: u32, corner: u32) -> vec2u {
  let last = plan.counts.groups - 1;
  var number = 0u;
  for (var step = 1u << firstLeadingBit(last | 1); step > 0; step >>= 1) {
    let next = min(number + step, last);
    number = select(number, next, groups[next].start <= survivor);
  }
  var mask = groups[number].mask;
  for (var i = groups[number].start; i < survivor; i++) {
    mask &= mask - 1;
  }
  let group = findGroup(number);
  return vec2u(vertexOf(group, firstTrailingBit(mask), corner), group.instance);
}
#endif

@vertex
fn vertexMain(@builtin(vertex_index) index: u32) -> Varyings {
  let survivor = index / 3;
  var found = vec2u(survivors[index + survivor], survivors[survivor * 4 + 3]);
#if MAY_OVERFLOW
  if (survivor * 4 >= arrayLength(&survivors)) {
    found = findSurvivor(survivor, index % 3);
  }
#endif
  return shadeVertex(pullVertex(found.x), pullInstance(found.y));
}
