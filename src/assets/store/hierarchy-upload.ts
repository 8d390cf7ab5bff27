/** A mesh's hierarchy follows its indices in one allocation, so a tracing shader binds one buffer for both. */
import { HIERARCHY } from '../../gpu/layouts.js';
import { roundUp } from '../../math/arrays.js';
import type { Allocation } from '../memory/pool.js';
import type { Hierarchy, Level } from '../mesh.js';

/** Shaders load whole vectors. */
const ALIGNMENT = 4;

export function hierarchyWords({ nodes }: Hierarchy): number {
  return ALIGNMENT - 1 + HIERARCHY.words + nodes.length;
}

/** Returns the hierarchy's place, in vectors. */
export function hierarchyOffset({ offset }: Allocation<GPUBuffer>, indexWords: number): number {
  return roundUp(offset + indexWords, ALIGNMENT) / ALIGNMENT;
}

export function uploadHierarchy(queue: GPUQueue, { nodes, grid }: Hierarchy, offset: number, level: Level): void {
  const header = new Uint32Array(HIERARCHY.words);
  new Float32Array(header.buffer).set(grid, HIERARCHY.offsets.grid);
  header[HIERARCHY.offsets.firstIndex] = level.firstIndex;
  header[HIERARCHY.offsets.baseVertex] = level.baseVertex;
  const { resource } = level.batch.indices;
  queue.writeBuffer(resource, offset * ALIGNMENT * 4, header);
  queue.writeBuffer(resource, offset * ALIGNMENT * 4 + HIERARCHY.bytes, nodes as Int32Array<ArrayBuffer>);
}
