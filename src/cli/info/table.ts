import type { Bounds } from '../../index.js';

/** Indented lines of aligned columns. Those whose index is in `numeric` are set to the right. */
export function table(rows: string[][], numeric: number[]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    numeric.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd());
}

/** A box's size as text, such as "0.5 x 1.07 x 0.837". */
export function sizeOf({ min, max }: Bounds): string {
  return max.map((high, axis) => Number((high - min[axis]).toPrecision(3))).join(' x ');
}
