import type { Patch } from './weld.js';

/**
 * Gives a patch for each semantic id of a primitive's triangles. Patches share no stored vertex, so an id can travel
 * as a flat attribute: WebGPU tells no shader which triangle it draws.
 */
export function splitByLabel(patch: Patch): Patch[] {
  const { primitive, vertexCount } = patch;
  const { indices, semanticIds } = primitive;
  if (!semanticIds) return [patch];
  const labels = new Map<number, { start: number; end: number }>();
  for (const id of semanticIds) {
    const range = labels.get(id);
    if (range) range.end += 3;
    else labels.set(id, { start: 0, end: 3 });
  }
  let total = 0;
  for (const range of labels.values()) {
    range.start = total;
    total += range.end;
    range.end = range.start;
  }

  const sorted = new Uint32Array(total);
  for (let triangle = 0; triangle < semanticIds.length; triangle++) {
    const range = labels.get(semanticIds[triangle]) as { end: number };
    for (let corner = 0; corner < 3; corner++) sorted[range.end++] = indices[triangle * 3 + corner];
  }
  return Array.from(labels, ([semanticId, { start, end }]) => ({
    primitive: { ...primitive, indices: sorted.subarray(start, end) },
    semanticId,
    vertexCount: (vertexCount * (end - start)) / total,
  }));
}
