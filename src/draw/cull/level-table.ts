import type { Level } from '../../assets/mesh.js';
import type { BatchTable } from '../../assets/store/batch-table.js';
import { farthestCorner } from '../../math/box.js';
import { cached } from '../../math/cached.js';
import { LevelFlag, LevelRecord, NONE } from './records.js';

const tables = new WeakMap<readonly Level[], Int32Array>();

/** A `LevelRecord` record for each level. It is made anew only when files came or went. */
export function levelTableOf({ levels, slotCount }: BatchTable): Int32Array {
  return cached(tables, levels, () => tabulate(levels, slotCount));
}

function tabulate(levels: readonly Level[], slotCount: number): Int32Array {
  const table = new Int32Array(slotCount * LevelRecord.Words);
  const floats = new Float32Array(table.buffer);
  for (const level of levels) {
    const { mesh } = level;
    const at = level.slot * LevelRecord.Words;
    floats.set(mesh.box, at + LevelRecord.Center);
    floats[at + LevelRecord.Radius] = mesh.jointBoxes ? Infinity : farthestCorner(mesh.box);
    floats[at + LevelRecord.Error] = level.error;
    table[at + LevelRecord.Rank] = level.rank;
    table[at + LevelRecord.Flags] = flagsOf(level);
    table[at + LevelRecord.Coarser] = mesh.levels[mesh.levels.indexOf(level) + 1]?.slot ?? NONE;
  }
  return table;
}

function flagsOf({ batch, solid, clusters }: Level): number {
  return (
    (batch.topology === 'triangles' ? LevelFlag.Surface : 0) |
    (batch.alphaMode === 'blend' ? LevelFlag.Blended : 0) |
    (solid ? LevelFlag.Solid : 0) |
    (batch.skinned ? LevelFlag.Skinned : 0) |
    (clusters ? LevelFlag.Clustered : 0)
  );
}
