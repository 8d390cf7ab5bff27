/** Chooses the meshes to trace, and writes their records. */
import {
  Candidate,
  CullState,
  InstanceFlag,
  LevelFlag,
  LevelRecord,
  NONE,
  SETUP_PIXELS,
  STYLE_SHIFT,
  TracedKey,
} from '../../src/draw/cull/records';
import { FlatMesh } from '../../src/scene/flat-mesh';
import { address, countUp, float, int, setFloat, setInt, setVector, vector } from '../memory';
import { cross, dot } from '../vectors';
import { filtersIsotropically } from './filtering';
import { groupOf } from './groups';
import { longestAxis } from './levels';
import { axisInView, exactElement } from './model-view';
import { areaOf, coveredPixels, nearestDepth, projectBox, rectangle } from './screen-bounds';
import { flatMeshAt, levelAt, matrixOf, seenLevels } from './stage';

/** As `TRACED_INSTANCE` has it. */
const TRACED_WORDS = 20;
const RECTANGLE = 16;
const NEAREST_DEPTH = 18;
const HIERARCHY = 19;

/** The share of a mesh's triangles that a camera within its box is taken to see. */
const SHARE_SEEN_FROM_WITHIN: f32 = 0.25;
/** How many exact triangles one of a coarser level counts as. Tuned on SwiftShader, where tracing such meshes sooner pays. */
const COARSE_COST: f32 = 2;
/** Axes that are skewed further than this towards one plane have no inverse that floats could hold. */
const MIN_VOLUME: f32 = 1e-3;
/** What an axis of length 0 is given, as a share of the longest. A floor is often scaled so. */
const FLAT_AXIS: f32 = 1e-9;

/** @param level The one that would be rasterised. */
export function isWorthTracing(
  state: usize,
  exact: usize,
  level: usize,
  x: v128,
  y: v128,
  z: v128,
  origin: v128,
): bool {
  const traceAbove = float(state, CullState.TraceAbove);
  if (int(exact, LevelRecord.Hierarchy) === NONE) return false;
  if (traceAbove === 0) return true;
  // Meshes that meet have to decide alike, which they could not if each went by its own level.
  if (int(exact, LevelRecord.Flags) & LevelFlag.SharesDensity && float(state, CullState.Tolerance) > 0) return false;
  const cost: f32 = level === exact ? 1 : COARSE_COST;
  const share = (cost * float(level, LevelRecord.Triangles)) / float(exact, LevelRecord.Triangles);
  const triangles = float(exact, LevelRecord.DensityTriangles) * min<f32>(share, 1);
  if (triangles < traceAbove * (SETUP_PIXELS as f32)) return false;
  const isInFront = projectBox(state, exact + address(LevelRecord.DensityBox), x, y, z, origin);
  return (
    triangles * (isInFront ? 1 : SHARE_SEEN_FROM_WITHIN) >= traceAbove * (areaOf(rectangle) + (SETUP_PIXELS as f32))
  );
}

/** Returns false, with nothing done, where the list is full or the mesh's matrix has no inverse. */
export function addTraced<Element>(state: usize, candidate: usize, tileAndProjection: i32): bool {
  if (int(state, CullState.TracedCount) === int(state, CullState.TracedCapacity)) return false;
  const index = int(candidate, Candidate.Index);
  const flatMesh = flatMeshAt(index);
  const matrix = matrixOf<Element>(flatMesh);
  const exact = levelAt(int(flatMesh, FlatMesh.Level));
  let x = axisInView<Element>(state, matrix, 0);
  let y = axisInView<Element>(state, matrix, 1);
  let z = axisInView<Element>(state, matrix, 2);
  x = thickened(x, y, z);
  y = thickened(y, z, x);
  z = thickened(z, x, y);
  const volume = dot(x, cross(y, z));
  const isRegular = abs(volume) > MIN_VOLUME * sqrt(dot(x, x)) * sqrt(dot(y, y)) * sqrt(dot(z, z));
  if (!(isRegular && abs(volume) > 1e-24 && abs(volume) < 1e24)) return false;

  const traced = countUp(state, CullState.TracedCount);
  const record = address(int(state, CullState.TracedInstances) + traced * TRACED_WORDS);
  const flags = (volume < 0 ? InstanceFlag.Mirrored : 0) | (int(flatMesh, FlatMesh.Style) << STYLE_SHIFT);
  setVector(record, 0, i32x4.replace_lane(x, 3, tileAndProjection));
  setVector(record, 4, i32x4.replace_lane(y, 3, int(flatMesh, FlatMesh.Node) + 1));
  setVector(record, 8, i32x4.replace_lane(z, 3, int(flatMesh, FlatMesh.SemanticId)));
  setVector(record, 12, i32x4.replace_lane(eyeInMesh<Element>(state, matrix, record), 3, flags));

  const origin = vector(candidate, Candidate.Origin);
  const isIsotropic = filtersIsotropically(state, flatMesh, x, y, z, origin);
  projectBox(state, exact, x, y, z, origin);
  const pixels = coveredPixels(state);
  const whole = i32x4.trunc_sat_f32x4_s(pixels);
  v128.store64_lane(record + address(RECTANGLE), i16x8.narrow_i32x4_u(whole, whole), 0);
  setFloat(record, NEAREST_DEPTH, nearestDepth);
  setInt(record, HIERARCHY, int(exact, LevelRecord.Hierarchy));

  const key = address(int(state, CullState.TracedKeys) + traced * TracedKey.Words);
  const fillsHalf = areaOf(pixels) * 2 >= float(state, CullState.TileWidth) * float(state, CullState.TileHeight);
  setInt(key, TracedKey.Round, fillsHalf ? 0 : 1);
  setInt(key, TracedKey.Group, groupOf(state, flatMesh, exact, 0, false, isIsotropic));
  setInt(seenLevels, index, int(flatMesh, FlatMesh.Level));
  return true;
}

function thickened(axis: v128, next: v128, last: v128): v128 {
  if (dot(axis, axis) !== 0) return axis;
  const normal = cross(next, last);
  return f32x4.mul(normal, f32x4.splat((FLAT_AXIS * longestAxis(axis, next, last)) / sqrt(dot(normal, normal))));
}

/** Cramer's rule in doubles: in floats, a camera a few kilometres from a floor's origin would be millimetres off it. */
// biome-ignore format: a matrix reads best as one
function eyeInMesh<Element>(state: usize, matrix: usize, axes: usize): v128 {
  const ax = axisElement<Element>(state, matrix, axes, 0, 0), bx = axisElement<Element>(state, matrix, axes, 0, 1), cx = axisElement<Element>(state, matrix, axes, 0, 2);
  const ay = axisElement<Element>(state, matrix, axes, 1, 0), by = axisElement<Element>(state, matrix, axes, 1, 1), cy = axisElement<Element>(state, matrix, axes, 1, 2);
  const az = axisElement<Element>(state, matrix, axes, 2, 0), bz = axisElement<Element>(state, matrix, axes, 2, 1), cz = axisElement<Element>(state, matrix, axes, 2, 2);
  const ox = exactElement<Element>(state, matrix, 0, 3), oy = exactElement<Element>(state, matrix, 1, 3), oz = exactElement<Element>(state, matrix, 2, 3);
  const scale = -1 / volumeOf(ax, ay, az, bx, by, bz, cx, cy, cz);
  return f32x4(
    (volumeOf(ox, oy, oz, bx, by, bz, cx, cy, cz) * scale) as f32,
    (volumeOf(ax, ay, az, ox, oy, oz, cx, cy, cz) * scale) as f32,
    (volumeOf(ax, ay, az, bx, by, bz, ox, oy, oz) * scale) as f32,
    0,
  );
}

/** Where the exact element is 0, the record's own stands in, which holds a thickened axis. */
function axisElement<Element>(state: usize, matrix: usize, axes: usize, row: i32, column: i32): f64 {
  const exact = exactElement<Element>(state, matrix, row, column);
  return exact === 0 ? float(axes, column * 4 + row) : exact;
}

function volumeOf(ax: f64, ay: f64, az: f64, bx: f64, by: f64, bz: f64, cx: f64, cy: f64, cz: f64): f64 {
  return ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
}
