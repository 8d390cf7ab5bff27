import type { MeshoptDecoder } from 'meshoptimizer/decoder';
import type { MeshoptEncoder } from 'meshoptimizer/encoder';
import type { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { withRoom } from '../../math/arrays.js';

/** Meshes this small gain nothing from levels of detail, and so never load meshoptimizer. */
export const MAX_TRIVIAL_TRIANGLES = 128;

export interface Optimizer {
  encoder: typeof MeshoptEncoder;
  decoder: typeof MeshoptDecoder;
  simplifier: typeof MeshoptSimplifier;
}

/** The decoder and the simplifier come along unasked, since `addSensor` may need them and cannot wait. */
export async function loadOptimizer(): Promise<Optimizer> {
  const [{ MeshoptEncoder: encoder }, { MeshoptDecoder: decoder }, { MeshoptSimplifier: simplifier }] =
    await Promise.all([
      import('meshoptimizer/encoder'),
      import('meshoptimizer/decoder'),
      import('meshoptimizer/simplifier'),
    ]);
  await Promise.all([encoder.ready, decoder.ready, simplifier.ready]);
  return { encoder, decoder, simplifier };
}

let original = new Uint32Array(0);

/** Reorders triangles for a GPU's vertex cache, in place. The cost grows with the largest index. */
export function optimizeVertexCache({ encoder }: Optimizer, indices: Uint32Array): void {
  // meshoptimizer renumbers the vertices too, which is undone here.
  const [renumbered, used] = encoder.reorderMesh(indices, true, false);
  original = withRoom(original, used);
  for (let vertex = 0; vertex < renumbered.length; vertex++) {
    if (renumbered[vertex] < used) original[renumbered[vertex]] = vertex;
  }
  for (let i = 0; i < indices.length; i++) indices[i] = original[indices[i]];
}
