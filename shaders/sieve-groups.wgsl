// How triangles are found from their numbers. A job is some instances of one range of indices. The triangles of each
// instance are cut into groups, which are numbered through all jobs in the order of drawing.

struct Plan {
  counts: Counts,
  jobs: array<Job>,
}

// What the sieve has found out about a group.
struct Sifted {
  // A bit for each triangle that may show.
  mask: u32,
  // How many those are in all earlier groups.
  start: u32,
}

struct Group {
  job: Job,
  instance: u32,
  firstTriangle: u32,
}

fn findGroup(number: u32) -> Group {
  let last = plan.counts.jobs - 1;
  var index = 0u;
  for (var step = 1u << firstLeadingBit(last | 1); step > 0; step >>= 1) {
    let next = min(index + step, last);
    index = select(index, next, plan.jobs[next].firstGroup <= number);
  }
  let job = plan.jobs[index];
  let perInstance = (job.triangles + GROUP_TRIANGLES - 1) / GROUP_TRIANGLES;
  let within = number - job.firstGroup;
  return Group(job, job.firstInstance + within / perInstance, within % perInstance * GROUP_TRIANGLES);
}

fn vertexOf(group: Group, triangle: u32, corner: u32) -> u32 {
  let narrow = group.job.narrowIndices;
  let at = group.job.firstIndex + (group.firstTriangle + triangle) * 3 + corner;
  return group.job.baseVertex + ((indexWords[at >> narrow] >> ((at & narrow) * 16)) & (0xffffffffu >> (narrow * 16)));
}
