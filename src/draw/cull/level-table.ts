import type { Level } from '../../assets/mesh.js';
import type { BatchTable } from '../../assets/store/batch-table.js';
import { farthestCorner } from '../../math/box.js';
import { cached } from '../../math/cached.js';
import type { Kernel } from './kernel.js';
import { LevelFlag, LevelRecord, NONE } from './records.js';

interface LevelTable {
  readonly words: Int32Array;
  /** The levels whose boxes `updateMesh` may have changed since. */
  readonly dynamic: readonly Level[];
}

const tables = new WeakMap<readonly Level[], LevelTable>();

/** Starts the kernel over with a `LevelRecord` for each level. The table is made anew only when files came or went. */
export function stageLevels(kernel: Kernel, { levels, slotCount }: BatchTable): void {
  const { words, dynamic } = cached(tables, levels, () => tabulate(levels, slotCount));
  kernel.reset(words);
  for (const level of dynamic) writeBounds(kernel.floats, level);
}

function tabulate(levels: readonly Level[], slotCount: number): LevelTable {
  const words = new Int32Array(slotCount * LevelRecord.Words);
  const floats = new Float32Array(words.buffer);
  for (const level of levels) {
    const { mesh } = level;
    const at = level.slot * LevelRecord.Words;
    writeBounds(floats, level);
    floats[at + LevelRecord.Error] = level.error;
    floats[at + LevelRecord.LongestEdge] = level.largeTriangles?.edges[0] ?? 0;
    floats[at + LevelRecord.Triangles] = level.indexCount / 3;
    words[at + LevelRecord.Rank] = level.rank;
    words[at + LevelRecord.Flags] = flagsOf(level);
    words[at + LevelRecord.Coarser] = mesh.levels[mesh.levels.indexOf(level) + 1]?.slot ?? NONE;
    words[at + LevelRecord.Hierarchy] = mesh.tracing?.hierarchy ?? NONE;
    if (!mesh.tracing) continue;
    floats.set(mesh.tracing.density.box, at + LevelRecord.DensityBox);
    floats[at + LevelRecord.DensityTriangles] = mesh.tracing.density.triangles;
  }
  return { words, dynamic: levels.filter(({ mesh }) => mesh.dynamic) };
}

function writeBounds(floats: Float32Array, { mesh, slot }: Level): void {
  floats.set(mesh.box, slot * LevelRecord.Words + LevelRecord.Center);
  floats[slot * LevelRecord.Words + LevelRecord.Radius] = mesh.jointBoxes ? Infinity : farthestCorner(mesh.box);
}

function flagsOf({ batch, solid, clusters, mesh }: Level): number {
  return (
    (batch.topology === 'triangles' ? LevelFlag.Surface : 0) |
    (batch.alphaMode === 'blend' ? LevelFlag.Blended : 0) |
    (batch.textures.some(Boolean) ? LevelFlag.Textured : 0) |
    (batch.alphaMode === 'mask' ? LevelFlag.CutOut : 0) |
    (batch.pulled ? LevelFlag.Pulled : 0) |
    (solid ? LevelFlag.Solid : 0) |
    (batch.skinned ? LevelFlag.Skinned : 0) |
    (clusters ? LevelFlag.Clustered : 0) |
    (mesh.tracing?.density.box === mesh.box ? 0 : LevelFlag.SharesDensity)
  );
}
