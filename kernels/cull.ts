/** The work that a frame does for every mesh, in AssemblyScript for its SIMD. `src/draw/cull` stages what it reads. */
import {
  Candidate,
  CullState,
  FrustumResult,
  InstanceFlag,
  LevelFlag,
  LevelRecord,
  NONE,
  SPILLS,
  STYLE_SHIFT,
} from '../src/draw/cull/records';
import { FlatMesh } from '../src/scene/flat-mesh';
import { filtersIsotropically } from './cull/filtering';
import { classifyBox, classifySphere, derivePlanes } from './cull/frustum';
import { addScissored, groupOf, join, leaveUngrouped } from './cull/groups';
import { coarsestWithin, longestAxis, nearestInView } from './cull/levels';
import { axisInView, deriveView, greatestStretch, mirrorsInView, originInView } from './cull/model-view';
import { maySpill } from './cull/spill';
import { boxOf, candidateAt, flatMeshAt, levelAt, matrixOf, seenLevels, stageScene } from './cull/stage';
import { addTraced, isWorthTracing } from './cull/traced';
import { address, countUp, float, int, setFloat, setInt, setVector, vector } from './memory';
import { timesX, timesY, timesZ, transform } from './vectors';

export { orderGroups } from './cull/groups';
export { stage } from './cull/stage';

/** As `VISIBLE_INSTANCE` has it: four columns, each with an integer in its last lane. */
const INSTANCE_WORDS = 16;

/** To be called once the host has written a state's projection. */
export function changeProjection(stateAt: i32): void {
  derivePlanes(address(stateAt));
}

/**
 * Adds a visible or a traced instance for each mesh in view. Returns how many candidates are left for the host.
 * @param isFlat The nodes' own matrices are staged, not transforms that the host has multiplied out.
 */
export function cullScene(stateAt: i32, firstFlatMesh: i32, meshCount: i32, isFlat: bool, tileAndProjection: i32): i32 {
  const state = address(stateAt);
  stageScene(firstFlatMesh);
  deriveView(state);
  if (isFlat) return settle<f32>(state, shortlist<f32>(state, meshCount), tileAndProjection);
  return settle<f64>(state, shortlist<f64>(state, meshCount), tileAndProjection);
}

/** Traces a candidate that was left for the host, if it can be. */
export function traceCandidate(stateAt: i32, candidateIndex: i32, isFlat: bool, tileAndProjection: i32): bool {
  const state = address(stateAt);
  const candidate = candidateAt(candidateIndex);
  if (isFlat) return addTraced<f32>(state, candidate, tileAndProjection);
  return addTraced<f64>(state, candidate, tileAndProjection);
}

/** Returns the `FrustumResult` of a box in the space of a visible instance of the last scene. */
export function classifyPart(stateAt: i32, instance: i32, x: f32, y: f32, z: f32, dx: f32, dy: f32, dz: f32): i32 {
  const record = instanceAt(address(stateAt), instance);
  const a = columnOf(record, 0);
  const b = columnOf(record, 1);
  const c = columnOf(record, 2);
  const center = f32x4.add(transform(a, b, c, f32x4(x, y, z, 0)), columnOf(record, 3));
  const half = f32x4(dx, dy, dz, 0);
  return classifyBox(address(stateAt), center, timesX(a, half), timesY(b, half), timesZ(c, half));
}

/** Lists as candidates the meshes whose spheres may be in view, and returns how many they are. */
function shortlist<Element>(state: usize, meshCount: i32): i32 {
  const isViewer = !int(state, CullState.CastersOnly);
  let count = 0;
  for (let index = 0; index < meshCount; index++) {
    if (isViewer) setInt(seenLevels, index, NONE);
    const flatMesh = flatMeshAt(index);
    const matrix = matrixOf<Element>(flatMesh);
    // No processor can foresee the verdict, so all is written before it, and the next mesh may overwrite it.
    const candidate = candidateAt(count);
    const origin = originInView<Element>(state, matrix);
    setVector(candidate, Candidate.Origin, origin);
    const radius = float(levelAt(int(flatMesh, FlatMesh.Level)), LevelRecord.Radius);
    const frustum = classifySphere(state, origin, radius * greatestStretch<Element>(state, matrix));
    setInt(candidate, Candidate.Index, index);
    setInt(candidate, Candidate.FrustumResult, frustum);
    count += frustum & FrustumResult.InView;
  }
  return count;
}

/** Gives each candidate in view its level and its way of drawing. Returns how many stay listed for the host. */
function settle<Element>(state: usize, listed: i32, tileAndProjection: i32): i32 {
  let left = 0;
  for (let candidate = candidateAt(0); candidate < candidateAt(listed); candidate += address(Candidate.Words)) {
    const index = int(candidate, Candidate.Index);
    const flatMesh = flatMeshAt(index);
    const matrix = matrixOf<Element>(flatMesh);
    const x = axisInView<Element>(state, matrix, 0);
    const y = axisInView<Element>(state, matrix, 1);
    const z = axisInView<Element>(state, matrix, 2);
    const origin = vector(candidate, Candidate.Origin);

    let slot = int(flatMesh, FlatMesh.Level);
    let frustum = int(candidate, Candidate.FrustumResult);
    let nearest: f32 = -1;
    const exact = levelAt(slot);
    const hasChoice = float(state, CullState.Tolerance) > 0 && int(exact, LevelRecord.Coarser) !== NONE;
    if (frustum !== FrustumResult.InView || hasChoice) {
      const box = boxOf(index, exact);
      const center = f32x4.add(transform(x, y, z, vector(box, LevelRecord.Center)), origin);
      const half = vector(box, LevelRecord.HalfSize);
      if (frustum !== FrustumResult.InView)
        frustum = classifyBox(state, center, timesX(x, half), timesY(y, half), timesZ(z, half));
      if (frustum === FrustumResult.Outside) continue;
      if (hasChoice || frustum & FrustumResult.OnEdge) {
        const distance = nearestInView(state, frustum, x, y, z, center, half) / longestAxis(x, y, z);
        // A shadow cast by any other level than the one on show would speckle it.
        if (int(seenLevels, index) !== NONE) slot = int(seenLevels, index);
        else if (hasChoice) slot = coarsestWithin(slot, float(state, CullState.Tolerance) * distance);
        const isLong = float(levelAt(slot), LevelRecord.LongestEdge) > float(state, CullState.LongEdge) * distance;
        if (isLong && frustum & FrustumResult.OnEdge) nearest = distance * longestAxis(x, y, z);
      }
    }

    const level = levelAt(slot);
    if (!int(flatMesh, FlatMesh.Faded) && isWorthTracing(state, exact, level, x, y, z, origin)) {
      if (addTraced<Element>(state, candidate, tileAndProjection)) continue;
    }
    setInt(seenLevels, index, slot);

    // Points and lines are a pixel wide, and so reach past their box.
    if (!(int(level, LevelRecord.Flags) & LevelFlag.Surface)) frustum |= FrustumResult.OnEdge;
    const isOnEdge = (frustum & FrustumResult.OnEdge) !== 0;
    const mirrors = mirrorsInView<Element>(state, matrix);
    const isLeftToHost = nearest >= 0 || needsHost(flatMesh, level, isOnEdge);
    const isScissored = isOnEdge && (isLeftToHost || !maySpill(state, level, boxOf(index, exact), x, y, z, origin));
    const flags = (isScissored ? InstanceFlag.Scissored : 0) | (mirrors ? InstanceFlag.Mirrored : 0);
    const instance = countUp(state, CullState.VisibleCount);
    const record = instanceAt(state, instance);
    setVector(record, 0, i32x4.replace_lane(x, 3, tileAndProjection));
    setVector(record, 4, i32x4.replace_lane(y, 3, int(flatMesh, FlatMesh.Node) + 1));
    setVector(record, 8, i32x4.replace_lane(z, 3, int(flatMesh, FlatMesh.SemanticId)));
    setVector(record, 12, i32x4.replace_lane(origin, 3, flags | (int(flatMesh, FlatMesh.Style) << STYLE_SHIFT)));

    const group = groupOf(
      state,
      flatMesh,
      level,
      frustum,
      mirrors,
      filtersIsotropically(state, flatMesh, x, y, z, origin),
    );
    if (isLeftToHost) {
      leaveUngrouped(state, instance);
      const kept = candidateAt(left++);
      setVector(kept, Candidate.Origin, origin);
      setInt(kept, Candidate.Index, index);
      setInt(kept, Candidate.FrustumResult, frustum);
      setInt(kept, Candidate.Instance, instance);
      setInt(kept, Candidate.Group, group);
      setFloat(kept, Candidate.Nearest, nearest);
    } else if (isScissored) addScissored(state, instance, group);
    else join(state, instance, isOnEdge ? group | SPILLS : group);
  }
  return left;
}

/** Whether the host has to sort the mesh far to near, or to cull its clusters. */
function needsHost(flatMesh: usize, level: usize, isOnEdge: bool): bool {
  const flags =
    int(level, LevelRecord.Flags) & (isOnEdge ? LevelFlag.Blended | LevelFlag.Clustered : LevelFlag.Blended);
  return (flags | int(flatMesh, FlatMesh.Faded)) !== 0;
}

function instanceAt(state: usize, instance: i32): usize {
  return address(int(state, CullState.VisibleInstances) + instance * INSTANCE_WORDS);
}

/** Without the column's integer, which would be a denormal float and slow to compute with. */
function columnOf(record: usize, index: i32): v128 {
  return i32x4.replace_lane(vector(record, index * 4), 3, 0);
}
