import type { BatchTable } from '../../assets/batch-table.js';
import type { Level } from '../../assets/mesh.js';
import { farthestCorner } from '../../math/box.js';
import { cached } from '../../math/cached.js';
import { Detail, NONE, Trait } from './records.js';

const tables = new WeakMap<readonly Level[], Int32Array>();

/** A `Detail` record for each level. It is made anew only when files came or went. */
export function detailsOf({ levels, slotCount }: BatchTable): Int32Array {
  return cached(tables, levels, () => tabulate(levels, slotCount));
}

function tabulate(levels: readonly Level[], slotCount: number): Int32Array {
  const table = new Int32Array(slotCount * Detail.Words);
  const floats = new Float32Array(table.buffer);
  for (const level of levels) {
    const { mesh } = level;
    const at = level.slot * Detail.Words;
    floats.set(mesh.box, at + Detail.Center);
    floats[at + Detail.Radius] = mesh.jointBoxes ? Infinity : farthestCorner(mesh.box);
    floats[at + Detail.Error] = level.error;
    table[at + Detail.Rank] = level.rank;
    table[at + Detail.Traits] = traitsOf(level);
    table[at + Detail.Coarser] = mesh.levels[mesh.levels.indexOf(level) + 1]?.slot ?? NONE;
  }
  return table;
}

function traitsOf({ batch, solid, clusters }: Level): number {
  return (
    (batch.topology === 'triangles' ? Trait.Surface : 0) |
    (batch.alphaMode === 'blend' ? Trait.Blended : 0) |
    (solid ? Trait.Solid : 0) |
    (batch.skinned ? Trait.Skinned : 0) |
    (clusters ? Trait.Clustered : 0)
  );
}
