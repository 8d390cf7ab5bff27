/** A group is the visible instances, in all scenes, that one call can draw. */
import {
  CullState,
  Facing,
  FrustumResult,
  GROUP_FLAG_BITS,
  ISOTROPIC,
  LevelFlag,
  LevelRecord,
  NONE,
  ScissoredInstance,
} from '../../src/draw/cull/records';
import { FlatMesh } from '../../src/scene/flat-mesh';
import { address, countUp, int, setInt } from '../memory';

export function groupOf(
  state: usize,
  flatMesh: usize,
  level: usize,
  frustum: i32,
  mirrors: bool,
  isIsotropic: bool,
): i32 {
  const showsInside = (~int(level, LevelRecord.Flags) & LevelFlag.Solid) | (frustum & FrustumResult.AtNearPlane);
  const facing = int(state, CullState.ProjectionFacing) & (showsInside ? ~Facing.FromOutside : -1);
  const texturing = (int(flatMesh, FlatMesh.TextureOverride) << 1) | (isIsotropic ? ISOTROPIC : 0);
  const drawn = int(level, LevelRecord.Rank) * int(state, CullState.TexturingCount) + texturing;
  return (drawn << GROUP_FLAG_BITS) | (facing ^ (mirrors ? Facing.Mirrored : 0));
}

export function join(state: usize, instance: i32, group: i32): void {
  const sizes = address(int(state, CullState.GroupSizes));
  const size = int(sizes, group);
  if (size === 0) setInt(address(int(state, CullState.UsedGroups)), countUp(state, CullState.UsedGroupCount), group);
  setInt(sizes, group, size + 1);
  setInt(address(int(state, CullState.Groups)), instance, group);
}

export function leaveUngrouped(state: usize, instance: i32): void {
  setInt(address(int(state, CullState.Groups)), instance, NONE);
}

export function addScissored(state: usize, instance: i32, group: i32): void {
  const scissored = address(
    int(state, CullState.Scissored) + countUp(state, CullState.ScissoredCount) * ScissoredInstance.Words,
  );
  setInt(scissored, ScissoredInstance.Instance, instance);
  setInt(scissored, ScissoredInstance.Group, group);
  leaveUngrouped(state, instance);
}

/** Lists each group's instances in order. In place of its size, the host has put the word where they are to start. */
export function orderGroups(stateAt: i32): void {
  const state = address(stateAt);
  const groups = address(int(state, CullState.Groups));
  const cursors = address(int(state, CullState.GroupSizes));
  const count = int(state, CullState.VisibleCount);
  for (let instance = 0; instance < count; instance++) {
    const group = int(groups, instance);
    if (group === NONE) continue;
    const next = int(cursors, group);
    setInt(0, next, instance);
    setInt(cursors, group, next + 1);
  }
}
