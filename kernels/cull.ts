/** The work that a frame does for every mesh, in AssemblyScript for its SIMD. `src/draw/cull` stages what it reads. */
import { Detail, Lies, NONE, Pending, Search, SIDE_BITS, Sides, Trait } from '../src/draw/cull/records';
import { Shown } from '../src/scene/shown';
import { classify, gapToFaces, nearest } from './clip-box';
import { address, float, int, setInt, vector } from './memory';
import { cross, dot, scaleX, scaleY, scaleZ, transform } from './vectors';

/** As `PLACEMENT` and `BOX` have them. */
const PLACEMENT_WORDS = 16;
const BOX_WORDS = 6;

let details: usize = 0;
/** The rest are of the scene at hand. */
let shownMeshes: usize = 0;
let matrices: usize = 0;
let posedBoxes: usize = 0;
/** By mesh: the slot of the level that the viewer sees, or `NONE`. */
let seenLevels: usize = 0;
let pendingList: usize = 0;

export function stage(detailsAt: i32, shownAt: i32, matricesAt: i32, posedAt: i32, seenAt: i32, pendingAt: i32): void {
  details = address(detailsAt);
  shownMeshes = address(shownAt);
  matrices = address(matricesAt);
  posedBoxes = address(posedAt);
  seenLevels = address(seenAt);
  pendingList = address(pendingAt);
}

/** For a scene whose nodes' own matrices place its meshes. Both return how many placements are pending. */
export function searchNodes(searchAt: i32, meshCount: i32, tileAndLens: i32): i32 {
  return searchScene<f32>(address(searchAt), meshCount, tileAndLens);
}

/** For one whose transforms the host has multiplied out. */
export function searchTransforms(searchAt: i32, meshCount: i32, tileAndLens: i32): i32 {
  return searchScene<f64>(address(searchAt), meshCount, tileAndLens);
}

/** How a further box of a placement lies, in the view that was searched last. */
export function classifyBox(searchAt: i32, placement: i32, x: f32, y: f32, z: f32, dx: f32, dy: f32, dz: f32): i32 {
  const search = address(searchAt);
  const placed = address(int(search, Search.Placements) + placement * PLACEMENT_WORDS);
  const a = project(search, vector(placed, 0));
  const b = project(search, vector(placed, 4));
  const c = project(search, vector(placed, 8));
  const center = f32x4.add(transform(a, b, c, f32x4(x, y, z, 0)), projectPoint(search, vector(placed, 12)));
  const half = f32x4(dx, dy, dz, 0);
  return classify(center, scaleX(a, half), scaleY(b, half), scaleZ(c, half));
}

function searchScene<Element>(search: usize, meshCount: i32, tileAndLens: i32): i32 {
  const viewX = viewColumn(search, 0);
  const viewY = viewColumn(search, 1);
  const viewZ = viewColumn(search, 2);
  const castersOnly = int(search, Search.CastersOnly) !== 0;
  let count = int(search, Search.Count);
  let pendingCount = 0;

  for (let index = 0; index < meshCount; index++) {
    const shown = shownMeshes + address(index * Shown.Words);
    const matrix = matrices + (isNodeMatrix<Element>() ? int(shown, Shown.Node) * 64 : int(shown, Shown.Transform) * 8);
    const x = transform(viewX, viewY, viewZ, column<Element>(matrix, 0));
    const y = transform(viewX, viewY, viewZ, column<Element>(matrix, 1));
    const z = transform(viewX, viewY, viewZ, column<Element>(matrix, 2));
    const origin = originInView<Element>(search, matrix);

    let slot = int(shown, Shown.Level);
    const traits = int(detailAt(slot), Detail.Traits);
    const box = traits & Trait.Skinned ? posedBoxes + address(index * BOX_WORDS) : detailAt(slot);
    const half = vector(box, 3);
    const clipX = project(search, x);
    const clipY = project(search, y);
    const clipZ = project(search, z);
    const center = f32x4.add(transform(clipX, clipY, clipZ, vector(box, 0)), projectPoint(search, origin));
    const a = scaleX(clipX, half);
    const b = scaleY(clipY, half);
    const c = scaleZ(clipZ, half);

    let lies = classify(center, a, b, c);
    if (lies === Lies.Outside || (castersOnly && !(traits & Trait.Surface))) {
      setInt(search, Search.Culled, int(search, Search.Culled) + 1);
      setInt(seenLevels, index, NONE);
      continue;
    }
    if (!(traits & Trait.Surface)) lies |= Lies.OnEdge;

    // A shadow cast by any other level than the one on show would speckle it.
    if (castersOnly && int(seenLevels, index) !== NONE) slot = int(seenLevels, index);
    else if (float(search, Search.Tolerance) > 0 && int(detailAt(slot), Detail.Coarser) !== NONE) {
      let distance = nearest(center, a, b, c);
      if (lies & Lies.OnEdge) {
        distance = max(distance, gapToFaces(center, a, clipY, clipZ));
        distance = max(distance, gapToFaces(center, b, clipZ, clipX));
        distance = max(distance, gapToFaces(center, c, clipX, clipY));
      }
      const scale = sqrt(max(dot(x, x), max(dot(y, y), dot(z, z))));
      slot = coarsestWithin(slot, (float(search, Search.Tolerance) * distance) / scale);
    }
    setInt(seenLevels, index, slot);

    const placed = address(int(search, Search.Placements) + count * PLACEMENT_WORDS);
    v128.store(placed, i32x4.replace_lane(x, 3, tileAndLens), 0);
    v128.store(placed, i32x4.replace_lane(y, 3, int(shown, Shown.Node) + 1), 16);
    v128.store(placed, i32x4.replace_lane(z, 3, int(shown, Shown.SemanticId)), 32);
    v128.store(placed, i32x4.replace_lane(origin, 3, lies & Lies.OnEdge ? 0 : 1), 48);

    const group = groupOf(search, detailAt(slot), lies, dot(x, cross(y, z)) < 0);
    const groups = address(int(search, Search.Groups));
    if ((lies & Lies.OnEdge) | (traits & Trait.Blended) | int(shown, Shown.IsStyled)) {
      const pending = pendingList + address(pendingCount++ * Pending.Words);
      setInt(pending, Pending.Index, index);
      setInt(pending, Pending.Placement, count);
      setInt(pending, Pending.Group, group);
      setInt(pending, Pending.Lies, lies);
      setInt(groups, count, NONE);
    } else {
      const sizes = address(int(search, Search.GroupSizes));
      setInt(sizes, group, int(sizes, group) + 1);
      setInt(groups, count, group);
    }
    count++;
  }
  setInt(search, Search.Count, count);
  return pendingCount;
}

function detailAt(slot: i32): usize {
  return details + address(slot * Detail.Words);
}

function coarsestWithin(slot: i32, error: f32): i32 {
  let next = int(detailAt(slot), Detail.Coarser);
  while (next !== NONE && float(detailAt(next), Detail.Error) < error) {
    slot = next;
    next = int(detailAt(slot), Detail.Coarser);
  }
  return slot;
}

function groupOf(search: usize, detail: usize, lies: i32, mirrors: bool): i32 {
  const lensSides = int(search, Search.LensSides);
  const showsOutside = int(detail, Detail.Traits) & Trait.Solid && !(lies & Lies.AtNearPlane);
  const sides = (showsOutside ? lensSides : lensSides & Sides.Mirrored) ^ (mirrors ? Sides.Mirrored : 0);
  return (int(detail, Detail.Rank) << SIDE_BITS) | sides;
}

function project(search: usize, direction: v128): v128 {
  const columns = search + address(Search.Projection);
  return transform(vector(columns, 0), vector(columns, 4), vector(columns, 8), direction);
}

function projectPoint(search: usize, point: v128): v128 {
  return f32x4.add(project(search, point), vector(search, Search.Projection + 12));
}

/** A node's matrix is four columns of floats, and an affine transform three rows of doubles. */
function isNodeMatrix<Element>(): bool {
  return sizeof<Element>() === 4;
}

function element<Element>(matrix: usize, row: i32, column: i32): f64 {
  return isNodeMatrix<Element>() ? float(matrix, column * 4 + row) : load<f64>(matrix + (row * 4 + column) * 8);
}

function column<Element>(matrix: usize, index: i32): v128 {
  if (isNodeMatrix<Element>()) return vector(matrix, index * 4);
  const x = element<f64>(matrix, 0, index) as f32;
  return f32x4(x, element<f64>(matrix, 1, index) as f32, element<f64>(matrix, 2, index) as f32, 0);
}

function viewColumn(search: usize, index: i32): v128 {
  return column<f64>(search + address(Search.View), index);
}

/** In doubles, so that a mesh and a camera far from the world's origin lose nothing. */
function originInView<Element>(search: usize, matrix: usize): v128 {
  const view = search + address(Search.View);
  const xy = f64x2(element<Element>(matrix, 0, 3), element<Element>(matrix, 1, 3));
  const zw = f64x2(element<Element>(matrix, 2, 3), 1);
  return f32x4(rowTimes(view, xy, zw), rowTimes(view + 32, xy, zw), rowTimes(view + 64, xy, zw), 0);
}

function rowTimes(row: usize, xy: v128, zw: v128): f32 {
  const halves = f64x2.add(f64x2.mul(v128.load(row), xy), f64x2.mul(v128.load(row, 16), zw));
  return (f64x2.extract_lane(halves, 0) + f64x2.extract_lane(halves, 1)) as f32;
}
