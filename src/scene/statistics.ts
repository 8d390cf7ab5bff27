import type { MeshHierarchyStats, SceneStats } from '../api/types.js';
import type { TextureArray } from '../assets/materials/texture-store.js';
import type { Batch } from '../assets/mesh.js';
import type { Shape } from '../assets/template.js';
import type { Scene } from './scene.js';

export function shapeStats({ meshes, textureCount }: Shape): MeshHierarchyStats {
  const levels = meshes.map(({ mesh }) => mesh.levels[0]);
  const surfaces = levels.filter(({ batch }) => batch.topology === 'triangles');
  return {
    triangles: surfaces.reduce((sum, { indexCount }) => sum + indexCount / 3, 0),
    textures: textureCount,
    drawCount: levels.length,
    drawBatchCount: new Set(levels.map(({ batch }) => batch)).size,
  };
}

export function sceneStats({ tree, templates, appearances }: Scene): SceneStats {
  const batches = new Set<string>();
  let drawCount = 0;
  for (let node = 0; node < tree.end; node++) {
    for (const { mesh } of templates[node]?.shape.meshes ?? []) {
      batches.add(nameOf(mesh.levels[0].batch, appearances[node].texture?.array));
      drawCount++;
    }
  }
  return { nodeCount: tree.count, drawCount, drawBatchCount: batches.size };
}

function nameOf(batch: Batch, textureOverride: TextureArray | undefined): string {
  return textureOverride && textureOverride !== batch.textures[0]?.array
    ? `${batch.key} with ${textureOverride.name}`
    : batch.key;
}
