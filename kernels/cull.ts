/** The work that a frame does for every mesh, in AssemblyScript for its SIMD. `src/draw/cull` stages what it reads. */
import { CullState, FrustumResult, LevelFlag, LevelRecord, NONE, Pending } from '../src/draw/cull/records';
import { FlatMesh, Needs } from '../src/scene/flat-mesh';
import { classifyBox, classifySphere, derivePlanes } from './frustum';
import { addScissored, groupOf, join, leaveUngrouped } from './groups';
import { allowedError } from './levels';
import { address, float, int, setInt, setVector, vector } from './memory';
import { axis, deriveView, greatestStretch, mirrorsInView, originInView } from './model-view';
import { boxOf, flatMeshAt, levelAt, matrixOf, pendingAt, seenLevels, stageScene } from './stage';
import { timesX, timesY, timesZ, transform } from './vectors';

export { orderGroups } from './groups';
export { stage } from './stage';

/** As `VISIBLE_INSTANCE` has it: four columns, each with an integer in its last lane. */
const INSTANCE_WORDS = 16;

/** For whoever has written a state's projection. */
export function changeProjection(stateAt: i32): void {
  derivePlanes(address(stateAt));
}

/**
 * Adds a instance for each mesh in view, and returns how many of them are pending.
 * @param isFlat The nodes' own matrices are staged, not transforms that the host has multiplied out.
 */
export function cullScene(stateAt: i32, firstFlatMesh: i32, meshCount: i32, isFlat: bool, tileAndProjection: i32): i32 {
  const state = address(stateAt);
  stageScene(firstFlatMesh);
  deriveView(state);
  if (isFlat) return place<f32>(state, shortlist<f32>(state, meshCount), tileAndProjection);
  return place<f64>(state, shortlist<f64>(state, meshCount), tileAndProjection);
}

/** How a further box of a instance frustum, in the view that was searched last. */
export function classifyPart(stateAt: i32, instance: i32, x: f32, y: f32, z: f32, dx: f32, dy: f32, dz: f32): i32 {
  const placed = instanceAt(address(stateAt), instance);
  const a = columnOf(placed, 0);
  const b = columnOf(placed, 1);
  const c = columnOf(placed, 2);
  const center = f32x4.add(transform(a, b, c, f32x4(x, y, z, 0)), columnOf(placed, 3));
  const half = f32x4(dx, dy, dz, 0);
  return classifyBox(address(stateAt), center, timesX(a, half), timesY(b, half), timesZ(c, half));
}

/** Lists as pending the meshes whose spheres may be in view, and returns how many they are. */
function shortlist<Element>(state: usize, meshCount: i32): i32 {
  const isViewer = !int(state, CullState.CastersOnly);
  let count = 0;
  for (let index = 0; index < meshCount; index++) {
    if (isViewer) setInt(seenLevels, index, NONE);
    const flatMesh = flatMeshAt(index);
    const matrix = matrixOf<Element>(flatMesh);
    // No processor can foresee the verdict, so all is written before it, and the next mesh may overwrite it.
    const entry = pendingAt(count);
    const origin = originInView<Element>(state, matrix);
    setVector(entry, Pending.Origin, origin);
    const radius =
      float(levelAt(int(flatMesh, FlatMesh.Level)), LevelRecord.Radius) * greatestStretch<Element>(state, matrix);
    const frustum = classifySphere(state, origin, radius);
    setInt(entry, Pending.Index, index);
    setInt(entry, Pending.FrustumResult, frustum);
    count += frustum & FrustumResult.InView;
  }
  return count;
}

/** Gives those that are in view a instance, a level and a group. Returns how many stay pending. */
function place<Element>(state: usize, listed: i32, tileAndProjection: i32): i32 {
  let instance = int(state, CullState.VisibleCount);
  let pendingCount = 0;
  for (let entry = pendingAt(0); entry < pendingAt(listed); entry += address(Pending.Words)) {
    const index = int(entry, Pending.Index);
    const flatMesh = flatMeshAt(index);
    const matrix = matrixOf<Element>(flatMesh);
    const viewX = vector(state, CullState.ViewAxes);
    const viewY = vector(state, CullState.ViewAxes + 4);
    const viewZ = vector(state, CullState.ViewAxes + 8);
    const x = transform(viewX, viewY, viewZ, axis<Element>(matrix, 0));
    const y = transform(viewX, viewY, viewZ, axis<Element>(matrix, 1));
    const z = transform(viewX, viewY, viewZ, axis<Element>(matrix, 2));
    const origin = vector(entry, Pending.Origin);
    const placed = instanceAt(state, instance);
    setVector(placed, 0, i32x4.replace_lane(x, 3, tileAndProjection));
    setVector(placed, 4, i32x4.replace_lane(y, 3, int(flatMesh, FlatMesh.Node) + 1));
    setVector(placed, 8, i32x4.replace_lane(z, 3, int(flatMesh, FlatMesh.SemanticId)));

    let slot = int(flatMesh, FlatMesh.Level);
    let frustum = int(entry, Pending.FrustumResult);
    const exact = levelAt(slot);
    const hasChoice = float(state, CullState.Tolerance) > 0 && int(exact, LevelRecord.Coarser) !== NONE;
    if (frustum !== FrustumResult.InView || hasChoice) {
      const box = boxOf(index, exact);
      const center = f32x4.add(transform(x, y, z, vector(box, LevelRecord.Center)), origin);
      const half = vector(box, LevelRecord.HalfSize);
      if (frustum !== FrustumResult.InView)
        frustum = classifyBox(state, center, timesX(x, half), timesY(y, half), timesZ(z, half));
      if (frustum === FrustumResult.Outside) continue;
      // A shadow cast by any other level than the one on show would speckle it.
      if (int(seenLevels, index) !== NONE) slot = int(seenLevels, index);
      else if (hasChoice) slot = coarsestWithin(slot, allowedError(state, frustum, x, y, z, center, half));
    }
    setInt(seenLevels, index, slot);

    const level = levelAt(slot);
    // Points and lines are a pixel wide, and so reach past their box.
    if (!(int(level, LevelRecord.Flags) & LevelFlag.Surface)) frustum |= FrustumResult.OnEdge;
    setVector(placed, 12, i32x4.replace_lane(origin, 3, frustum & FrustumResult.OnEdge ? 1 : 0));
    const group = groupOf(state, level, frustum, mirrorsInView<Element>(state, matrix));
    const isSpecial = needsHost(flatMesh, level, frustum);
    if (isSpecial) leaveUngrouped(state, instance);
    else if (frustum & FrustumResult.OnEdge) addScissored(state, instance, group);
    else join(state, instance, group);

    if (isSpecial || int(flatMesh, FlatMesh.Needs) !== Needs.Nothing) {
      const pending = pendingAt(pendingCount++);
      setInt(pending, Pending.Index, index);
      setInt(pending, Pending.VisibleInstance, instance);
      setInt(pending, Pending.Group, isSpecial ? group : NONE);
      setInt(pending, Pending.FrustumResult, frustum);
    }
    instance++;
  }
  setInt(state, CullState.VisibleCount, instance);
  return pendingCount;
}

/** To sort it far to near, to cull its clusters, or to bind another texture. */
function needsHost(flatMesh: usize, level: usize, frustum: i32): bool {
  const traits =
    int(level, LevelRecord.Flags) &
    (frustum & FrustumResult.OnEdge ? LevelFlag.Blended | LevelFlag.Clustered : LevelFlag.Blended);
  return traits !== 0 || int(flatMesh, FlatMesh.Needs) === Needs.StyleAndTexture;
}

function coarsestWithin(slot: i32, error: f32): i32 {
  let next = int(levelAt(slot), LevelRecord.Coarser);
  while (next !== NONE && float(levelAt(next), LevelRecord.Error) < error) {
    slot = next;
    next = int(levelAt(slot), LevelRecord.Coarser);
  }
  return slot;
}

function instanceAt(state: usize, instance: i32): usize {
  return address(int(state, CullState.VisibleInstances) + instance * INSTANCE_WORDS);
}

/** Its integer would be a denormal float, which is slow to compute with. */
function columnOf(placed: usize, index: i32): v128 {
  return i32x4.replace_lane(vector(placed, index * 4), 3, 0);
}
