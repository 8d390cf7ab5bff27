import { vec3 } from 'gl-matrix';
import { checkInteger, checkObject, invalidArgument } from '../api/checks.js';
import type { MeshData } from '../api/types.js';
import { type Axis, ShapeOptions } from './options.js';
import { meshOf, type Patch } from './patches.js';

export interface HeightfieldOptions {
  /** Row by row, laid out as the pixels of a texture on it are. Default: zeros. */
  heights?: ArrayLike<number>;
  /** Heights in a row. Default: what `rows` leaves, or as many as make a square. */
  columns?: number;
  /** Default: what `columns` leaves. */
  rows?: number;
  /** The whole width and depth, or one for a square. Default: 1. */
  size?: number | ArrayLike<number>;
  /** Makes it a solid, with walls and a floor this far below height 0. Default: an open surface. */
  base?: number;
  /** The axis of the heights. Default: `'y'`. */
  axis?: Axis;
}

const UNSET = { heights: undefined, columns: undefined, rows: undefined, base: undefined };
const MAX_SAMPLES = 2 ** 24;

/** A `plane` with a height for each vertex. Each quad is cut from its bottom left to its top right. */
export function heightfield(options: HeightfieldOptions = {}): MeshData {
  const given = new ShapeOptions('heightfield', options, { ...UNSET, size: 1, axis: 'y' });
  const { heights, columns, rows } = gridOf(options);
  const [width, depth] = given.lengths('size', 2);
  const [lastColumn, lastRow] = [columns - 1, rows - 1];
  const point = (column: number, row: number): number[] => [
    width * (column / lastColumn - 0.5),
    heights[row * columns + column],
    depth * (row / lastRow - 0.5),
  ];
  const surface: Patch = {
    columns: lastColumn,
    rows: lastRow,
    vertex(column, row) {
      const right = vec3.sub([], point(Math.min(column + 1, lastColumn), row), point(Math.max(column - 1, 0), row));
      const down = vec3.sub([], point(column, Math.min(row + 1, lastRow)), point(column, Math.max(row - 1, 0)));
      return { position: point(column, row), normal: vec3.normalize([], vec3.cross([], down, right)) as number[] };
    },
  };
  if (options.base === undefined) return meshOf([surface], given.axis);

  const floor = -given.length('base');
  const wall = (steps: number, normal: number[], edge: (step: number) => number[]): Patch => ({
    columns: steps,
    rows: 1,
    vertex(step, isFoot) {
      const [x, y, z] = edge(step);
      return { position: [x, isFoot ? floor : y, z], normal };
    },
  });
  const patches = [
    surface,
    wall(lastColumn, [0, 0, 1], (step) => point(step, lastRow)),
    wall(lastRow, [1, 0, 0], (step) => point(lastColumn, lastRow - step)),
    wall(lastColumn, [0, 0, -1], (step) => point(lastColumn - step, 0)),
    wall(lastRow, [-1, 0, 0], (step) => point(0, step)),
  ];
  const underside: Patch['vertex'] = (column, row) => ({
    position: [width * (column - 0.5), floor, depth * (0.5 - row)],
    normal: [0, -1, 0],
  });
  return meshOf([...patches, { columns: 1, rows: 1, vertex: underside }], given.axis);
}

function gridOf(options: HeightfieldOptions): { heights: ArrayLike<number>; columns: number; rows: number } {
  const [givenColumns, givenRows] = (['columns', 'rows'] as const).map((name) =>
    options[name] === undefined ? undefined : checkInteger(`heightfield: ${name}`, options[name], 2, MAX_SAMPLES),
  );
  const flatCount = (givenColumns ?? givenRows ?? 2) * (givenRows ?? givenColumns ?? 2);
  const count = options.heights === undefined ? flatCount : checkObject('heightfield: heights', options.heights).length;
  checkInteger('heightfield: the count of heights', count, 4, MAX_SAMPLES);
  const heights = options.heights ?? new Float32Array(count);
  const columns = givenColumns ?? (givenRows ? count / givenRows : Math.sqrt(count));
  const rows = givenRows ?? count / columns;
  if (
    !Number.isInteger(columns) ||
    !Number.isInteger(rows) ||
    columns * rows !== count ||
    Math.min(columns, rows) < 2
  ) {
    const grid = `columns (${givenColumns ?? 'not given'}) times rows (${givenRows ?? 'not given'}), each 2 or more`;
    throw invalidArgument('heightfield: the count of heights', count, grid);
  }
  for (let i = 0; i < count; i++) {
    if (!Number.isFinite(heights[i]))
      throw invalidArgument(`heightfield: heights[${i}]`, heights[i], 'a finite number');
  }
  return { heights, columns, rows };
}
