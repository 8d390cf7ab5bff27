/** The work that a frame does for every mesh, in AssemblyScript for its SIMD. `src/draw/cull` stages what it reads. */
import { Detail, Lies, NONE, Pending, Search, Trait } from '../src/draw/cull/records';
import { Needs, Shown } from '../src/scene/shown';
import { classifyBox, classifySphere, derivePlanes } from './frustum';
import { addLoner, groupOf, join, leaveUngrouped } from './groups';
import { allowedError } from './levels';
import { address, float, int, setInt, setVector, vector } from './memory';
import { axis, deriveView, greatestStretch, mirrorsInView, originInView } from './model-view';
import { boxOf, detailAt, matrixOf, pendingAt, seenLevels, shownAt, stageScene } from './stage';
import { timesX, timesY, timesZ, transform } from './vectors';

export { orderGroups } from './groups';
export { stage } from './stage';

/** As `PLACEMENT` has it: four columns, each with an integer in its last lane. */
const PLACEMENT_WORDS = 16;

/** For whoever has written a search's projection. */
export function changeLens(searchAt: i32): void {
  derivePlanes(address(searchAt));
}

/**
 * Adds a placement for each mesh in view, and returns how many of them are pending.
 * @param isFlat The nodes' own matrices are staged, not transforms that the host has multiplied out.
 */
export function searchScene(searchAt: i32, firstShown: i32, meshCount: i32, isFlat: bool, tileAndLens: i32): i32 {
  const search = address(searchAt);
  stageScene(firstShown);
  deriveView(search);
  if (isFlat) return place<f32>(search, shortlist<f32>(search, meshCount), tileAndLens);
  return place<f64>(search, shortlist<f64>(search, meshCount), tileAndLens);
}

/** How a further box of a placement lies, in the view that was searched last. */
export function classifyPart(searchAt: i32, placement: i32, x: f32, y: f32, z: f32, dx: f32, dy: f32, dz: f32): i32 {
  const placed = placementAt(address(searchAt), placement);
  const a = columnOf(placed, 0);
  const b = columnOf(placed, 1);
  const c = columnOf(placed, 2);
  const center = f32x4.add(transform(a, b, c, f32x4(x, y, z, 0)), columnOf(placed, 3));
  const half = f32x4(dx, dy, dz, 0);
  return classifyBox(address(searchAt), center, timesX(a, half), timesY(b, half), timesZ(c, half));
}

/** Lists as pending the meshes whose spheres may be in view, and returns how many they are. */
function shortlist<Element>(search: usize, meshCount: i32): i32 {
  const isViewer = !int(search, Search.CastersOnly);
  let count = 0;
  for (let index = 0; index < meshCount; index++) {
    if (isViewer) setInt(seenLevels, index, NONE);
    const shown = shownAt(index);
    const matrix = matrixOf<Element>(shown);
    // No processor can foresee the verdict, so all is written before it, and the next mesh may overwrite it.
    const entry = pendingAt(count);
    const origin = originInView<Element>(search, matrix);
    setVector(entry, Pending.Origin, origin);
    const radius = float(detailAt(int(shown, Shown.Level)), Detail.Radius) * greatestStretch<Element>(search, matrix);
    const lies = classifySphere(search, origin, radius);
    setInt(entry, Pending.Index, index);
    setInt(entry, Pending.Lies, lies);
    count += lies & Lies.InView;
  }
  return count;
}

/** Gives those that are in view a placement, a level and a group. Returns how many stay pending. */
function place<Element>(search: usize, listed: i32, tileAndLens: i32): i32 {
  let placement = int(search, Search.PlacementCount);
  let pendingCount = 0;
  for (let entry = pendingAt(0); entry < pendingAt(listed); entry += address(Pending.Words)) {
    const index = int(entry, Pending.Index);
    const shown = shownAt(index);
    const matrix = matrixOf<Element>(shown);
    const viewX = vector(search, Search.ViewAxes);
    const viewY = vector(search, Search.ViewAxes + 4);
    const viewZ = vector(search, Search.ViewAxes + 8);
    const x = transform(viewX, viewY, viewZ, axis<Element>(matrix, 0));
    const y = transform(viewX, viewY, viewZ, axis<Element>(matrix, 1));
    const z = transform(viewX, viewY, viewZ, axis<Element>(matrix, 2));
    const origin = vector(entry, Pending.Origin);
    const placed = placementAt(search, placement);
    setVector(placed, 0, i32x4.replace_lane(x, 3, tileAndLens));
    setVector(placed, 4, i32x4.replace_lane(y, 3, int(shown, Shown.Node) + 1));
    setVector(placed, 8, i32x4.replace_lane(z, 3, int(shown, Shown.SemanticId)));

    let slot = int(shown, Shown.Level);
    let lies = int(entry, Pending.Lies);
    const exact = detailAt(slot);
    const hasChoice = float(search, Search.Tolerance) > 0 && int(exact, Detail.Coarser) !== NONE;
    if (lies !== Lies.InView || hasChoice) {
      const box = boxOf(index, exact);
      const center = f32x4.add(transform(x, y, z, vector(box, Detail.Center)), origin);
      const half = vector(box, Detail.HalfSize);
      if (lies !== Lies.InView) lies = classifyBox(search, center, timesX(x, half), timesY(y, half), timesZ(z, half));
      if (lies === Lies.Outside) continue;
      // A shadow cast by any other level than the one on show would speckle it.
      if (int(seenLevels, index) !== NONE) slot = int(seenLevels, index);
      else if (hasChoice) slot = coarsestWithin(slot, allowedError(search, lies, x, y, z, center, half));
    }
    setInt(seenLevels, index, slot);

    const detail = detailAt(slot);
    // Points and lines are a pixel wide, and so reach past their box.
    if (!(int(detail, Detail.Traits) & Trait.Surface)) lies |= Lies.OnEdge;
    setVector(placed, 12, i32x4.replace_lane(origin, 3, lies & Lies.OnEdge ? 1 : 0));
    const group = groupOf(search, detail, lies, mirrorsInView<Element>(search, matrix));
    const isSpecial = needsHost(shown, detail, lies);
    if (isSpecial) leaveUngrouped(search, placement);
    else if (lies & Lies.OnEdge) addLoner(search, placement, group);
    else join(search, placement, group);

    if (isSpecial || int(shown, Shown.Needs) !== Needs.Nothing) {
      const pending = pendingAt(pendingCount++);
      setInt(pending, Pending.Index, index);
      setInt(pending, Pending.Placement, placement);
      setInt(pending, Pending.Group, isSpecial ? group : NONE);
      setInt(pending, Pending.Lies, lies);
    }
    placement++;
  }
  setInt(search, Search.PlacementCount, placement);
  return pendingCount;
}

/** To sort it far to near, to cull its clusters, or to bind another texture. */
function needsHost(shown: usize, detail: usize, lies: i32): bool {
  const traits = int(detail, Detail.Traits) & (lies & Lies.OnEdge ? Trait.Blended | Trait.Clustered : Trait.Blended);
  return traits !== 0 || int(shown, Shown.Needs) === Needs.StyleAndTexture;
}

function coarsestWithin(slot: i32, error: f32): i32 {
  let next = int(detailAt(slot), Detail.Coarser);
  while (next !== NONE && float(detailAt(next), Detail.Error) < error) {
    slot = next;
    next = int(detailAt(slot), Detail.Coarser);
  }
  return slot;
}

function placementAt(search: usize, placement: i32): usize {
  return address(int(search, Search.Placements) + placement * PLACEMENT_WORDS);
}

/** Its integer would be a denormal float, which is slow to compute with. */
function columnOf(placed: usize, index: i32): v128 {
  return i32x4.replace_lane(vector(placed, index * 4), 3, 0);
}
