import { mat4 } from 'gl-matrix';
import type { Bounds, Renderer, Sensor } from '../../index.js';

export const INTERIOR_VIEWS = ['cutaway', 'inside', 'outside'] as const;
export type InteriorView = (typeof INTERIOR_VIEWS)[number];

export interface Interior {
  /** Where to cut so that the rooms lie open from above. Absent where nothing covers the floor. */
  cutHeight?: number;
  /** A point at eye height, as far from walls and furniture as the floor allows. */
  standpoint: [x: number, y: number, z: number];
}

/** The pixels along each side of a plan. */
const SIDE = 48;
/** The camera's height above the floor, in metres. */
const EYE_HEIGHT = 1.5;
/** Anything taller is not in metres. */
const TALLEST_BUILDING = 40;
/** How far a slanted ray goes sideways for each unit down. It hits the walls that a vertical one slips past. */
const SLANT = 0.3;

/** Finds the main floor of a scene, and what covers it, from small depth pictures of the nodes on layer 1. */
export async function surveyInterior(renderer: Renderer, scene: number, bounds: Bounds): Promise<Interior> {
  const [bottom, top] = [bounds.min[1], bounds.max[1]];
  const eyeHeight = top - bottom > TALLEST_BUILDING ? (top - bottom) / 2 : Math.min(EYE_HEIGHT, (top - bottom) / 2);
  const middle = (axis: number): number => (bounds.min[axis] + bounds.max[axis]) / 2;
  const fallback: Interior = { standpoint: [middle(0), bottom + (eyeHeight || EYE_HEIGHT), middle(2)] };
  if (bounds.max.some((high, axis) => !(high > bounds.min[axis]))) return fallback;

  const sensor = renderer.addSensor({ tileSize: [SIDE, SIDE], outputs: ['depth'], layers: 1 });
  try {
    const plan: Plan = (height, way, slant = 0) => heightsFrom(sensor, scene, bounds, height, way, slant);
    const floor = await findFloor(plan, bottom, top, eyeHeight);
    if (floor === undefined) return fallback;
    const eye = floor + eyeHeight;
    const isFloor = (await plan(eye, -1, SLANT)).map((height) => Math.abs(height - floor) < 0.15 * eyeHeight);
    const [roof, ceiling] = [await plan(top + eyeHeight, -1), await plan(eye, 1)];
    // A ceiling that is one-sided shows from below alone, and needs no cut.
    const covers = roof.flatMap((height, at) =>
      isFloor[at] && height > eye ? Math.min(height, ceiling[at] || height) : [],
    );
    const isSome = (count: number): boolean => count > 0.05 * isFloor.filter(Boolean).length;
    const indoors = isFloor.map((free, at) => free && (roof[at] > eye || ceiling[at] > eye));

    const spot = roomiest(isSome(indoors.filter(Boolean).length) ? indoors : isFloor);
    const along = (axis: number, pixel: number): number =>
      bounds.min[axis] + ((pixel + 0.5) / SIDE) * (bounds.max[axis] - bounds.min[axis]);
    return {
      cutHeight: isSome(covers.length) ? floor + Math.min(1.4 * eyeHeight, 0.85 * (median(covers) - floor)) : undefined,
      standpoint: spot ? [along(0, spot.column), eye, along(2, spot.row)] : fallback.standpoint,
    };
  } finally {
    sensor.destroy();
  }
}

/** The heights that rays reach from a level, down (-1) or up (1), with rows along Z and columns along X. */
type Plan = (height: number, way: -1 | 1, slant?: number) => Promise<number[]>;

/** The lowest level that has nearly as much room to stand on as any. The top of a ceiling often has most. */
async function findFloor(plan: Plan, bottom: number, top: number, eyeHeight: number): Promise<number | undefined> {
  const levels: number[][] = [];
  for (let eye = bottom + eyeHeight; eye < top; eye += 0.65 * eyeHeight) {
    const heights = await plan(eye, -1);
    levels.push(heights.filter((height) => eye - height > 0.55 * eyeHeight && eye - height < 1.25 * eyeHeight));
  }
  const most = Math.max(...levels.map(({ length }) => length));
  return most > 0 ? median(levels.find(({ length }) => length >= 0.5 * most) ?? []) : undefined;
}

async function heightsFrom(
  sensor: Sensor,
  scene: number,
  { min, max }: Bounds,
  height: number,
  way: -1 | 1,
  slant: number,
): Promise<number[]> {
  const [x, z, halfX, halfZ] = [max[0] + min[0], max[2] + min[2], max[0] - min[0], max[2] - min[2]].map(
    (sum) => sum / 2,
  );
  const projection = mat4.ortho([], -halfX, halfX, -halfZ, halfZ, 0, 2 * (max[1] - min[1]));
  projection[8] = slant / halfX;
  projection[9] = slant / halfZ;
  sensor.updateCamera(scene, projection, mat4.lookAt([], [x, height, z], [x, height + way, z], [0, 0, -1]));
  sensor.draw({ scenes: [scene] });
  const depths = (await sensor.read()).depth?.subarray(scene * SIDE * SIDE) ?? [];
  return Array.from({ length: SIDE * SIDE }, (_, at) => {
    // Seen from below, X runs to the left.
    const depth = depths[way < 0 ? at : at + SIDE - 1 - 2 * (at % SIDE)];
    return depth > 0 ? height + way * depth : Number.NaN;
  });
}

/** The free pixel that is furthest from all others that are not, and from the edge of the plan. */
function roomiest(isFree: boolean[]): { column: number; row: number } | undefined {
  const pixels = isFree.map((free, at) => ({ free, column: at % SIDE, row: Math.floor(at / SIDE) }));
  const taken = pixels.filter(({ free }) => !free);
  let best: { column: number; row: number; room: number } | undefined;
  for (const { column, row } of pixels.filter(({ free }) => free)) {
    let room = Math.min(column + 1, row + 1, SIDE - column, SIDE - row) ** 2;
    for (const other of taken) room = Math.min(room, (other.column - column) ** 2 + (other.row - row) ** 2);
    if (room > (best?.room ?? 0)) best = { column, row, room };
  }
  return best;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
