import type { Placement } from './plan.js';
import type { Gltf } from './schema.js';

/**
 * The buffer views that drawing reads. Those of animations and of other scenes are not among them, so their files need
 * not be there. A reference that leads nowhere is passed over here, and refused when it is followed.
 */
export function usedViews(json: Gltf, placements: Placement[], images: Iterable<number>): Set<number | undefined> {
  const accessors = new Set<number | undefined>();
  const views = new Set<number | undefined>([...images].map((image) => json.images[image].bufferView));
  for (const { node } of placements.map(({ visit }) => visit)) {
    accessors.add(json.skins[node.skin ?? -1]?.inverseBindMatrices);
    for (const index of Object.values(node.extensions.EXT_mesh_gpu_instancing?.attributes ?? {})) accessors.add(index);
  }
  for (const source of new Set(placements.flatMap(({ uses }) => uses.map((use) => use.source)))) {
    accessors.add(source.indices);
    views.add(source.extensions.KHR_draco_mesh_compression?.bufferView);
    for (const [name, index] of [source.attributes, ...source.targets].flatMap((set) => Object.entries(set))) {
      if (!name.startsWith('_')) accessors.add(index);
    }
  }
  for (const index of accessors) {
    const { bufferView, sparse } = json.accessors[index ?? -1] ?? {};
    views.add(bufferView).add(sparse?.indices.bufferView).add(sparse?.values.bufferView);
  }
  return views;
}
