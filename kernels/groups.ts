/** A group is the placements, in all scenes, that one call can draw. */
import { Detail, Lies, Loner, NONE, Search, SIDE_BITS, Sides, Trait } from '../src/draw/cull/records';
import { address, countUp, int, setInt } from './memory';

export function groupOf(search: usize, detail: usize, lies: i32, mirrors: bool): i32 {
  const showsInside = (~int(detail, Detail.Traits) & Trait.Solid) | (lies & Lies.AtNearPlane);
  const sides = int(search, Search.LensSides) & (showsInside ? ~Sides.FromOutside : -1);
  return (int(detail, Detail.Rank) << SIDE_BITS) | (sides ^ (mirrors ? Sides.Mirrored : 0));
}

export function join(search: usize, placement: i32, group: i32): void {
  const sizes = address(int(search, Search.GroupSizes));
  const size = int(sizes, group);
  if (size === 0) setInt(address(int(search, Search.UsedGroups)), countUp(search, Search.UsedGroupCount), group);
  setInt(sizes, group, size + 1);
  setInt(address(int(search, Search.Groups)), placement, group);
}

export function leaveUngrouped(search: usize, placement: i32): void {
  setInt(address(int(search, Search.Groups)), placement, NONE);
}

export function addLoner(search: usize, placement: i32, group: i32): void {
  const loner = address(int(search, Search.Loners) + countUp(search, Search.LonerCount) * Loner.Words);
  setInt(loner, Loner.Placement, placement);
  setInt(loner, Loner.Group, group);
  leaveUngrouped(search, placement);
}

/** Lists each group's placements in order. In place of its size, the host has put the word where they are to start. */
export function orderGroups(searchAt: i32): void {
  const search = address(searchAt);
  const groups = address(int(search, Search.Groups));
  const cursors = address(int(search, Search.GroupSizes));
  const count = int(search, Search.PlacementCount);
  for (let placement = 0; placement < count; placement++) {
    const group = int(groups, placement);
    if (group === NONE) continue;
    const next = int(cursors, group);
    setInt(0, next, placement);
    setInt(cursors, group, next + 1);
  }
}
