/** Where the host has put what the kernel reads. The table of levels is at 0, and the rest is of the scene at hand. */
import { Detail, Pending, Trait } from '../src/draw/cull/records';
import { Shown } from '../src/scene/shown';
import { address, int } from './memory';
import { isNodeMatrix } from './model-view';

const BOX_WORDS = 6;

let shownMeshes: usize = 0;
let matrices: usize = 0;
let posedBoxes: usize = 0;
let pendingList: usize = 0;
/** By mesh: the slot of the level that the viewer sees, or `NONE`. */
export let seenLevels: usize = 0;

export function stage(matricesAt: i32, posedAt: i32, seenAt: i32, pendingAt: i32): void {
  matrices = address(matricesAt);
  posedBoxes = address(posedAt);
  seenLevels = address(seenAt);
  pendingList = address(pendingAt);
}

export function stageScene(firstShown: i32): void {
  shownMeshes = address(firstShown);
}

export function detailAt(slot: i32): usize {
  return address(slot * Detail.Words);
}

export function shownAt(index: i32): usize {
  return shownMeshes + address(index * Shown.Words);
}

export function pendingAt(index: i32): usize {
  return pendingList + address(index * Pending.Words);
}

export function matrixOf<Element>(shown: usize): usize {
  return matrices + (isNodeMatrix<Element>() ? int(shown, Shown.Node) * 64 : int(shown, Shown.Transform) * 8);
}

export function boxOf(index: i32, detail: usize): usize {
  return int(detail, Detail.Traits) & Trait.Skinned ? posedBoxes + address(index * BOX_WORDS) : detail;
}
