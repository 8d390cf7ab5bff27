/** Where the host has put what the kernel reads. The table of levels is at 0, and the rest is of the scene at hand. */
import { Candidate, LevelFlag, LevelRecord } from '../../src/draw/cull/records';
import { FlatMesh } from '../../src/scene/flat-mesh';
import { address, int } from '../memory';
import { isNodeMatrix } from './model-view';

const BOX_WORDS = 6;

let flatMeshes: usize = 0;
let matrices: usize = 0;
let posedBoxes: usize = 0;
let candidates: usize = 0;
/** By mesh: the slot of the level that the viewer sees, or `NONE`. */
export let seenLevels: usize = 0;

export function stage(matricesAt: i32, posedAt: i32, seenAt: i32, candidatesAt: i32): void {
  matrices = address(matricesAt);
  posedBoxes = address(posedAt);
  seenLevels = address(seenAt);
  candidates = address(candidatesAt);
}

export function stageScene(firstFlatMesh: i32): void {
  flatMeshes = address(firstFlatMesh);
}

export function levelAt(slot: i32): usize {
  return address(slot * LevelRecord.Words);
}

export function flatMeshAt(index: i32): usize {
  return flatMeshes + address(index * FlatMesh.Words);
}

export function candidateAt(index: i32): usize {
  return candidates + address(index * Candidate.Words);
}

export function matrixOf<Element>(flatMesh: usize): usize {
  return (
    matrices + (isNodeMatrix<Element>() ? int(flatMesh, FlatMesh.Node) * 64 : int(flatMesh, FlatMesh.Transform) * 8)
  );
}

export function boxOf(index: i32, level: usize): usize {
  return int(level, LevelRecord.Flags) & LevelFlag.Skinned ? posedBoxes + address(index * BOX_WORDS) : level;
}
