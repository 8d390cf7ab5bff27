/** One measured number, with its target where it has one. */
export interface Figure {
  name: string;
  value: number;
  /** Such as `'×'`, `'%'`, `'ms'` or `'keyframes/s'`. */
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** Marks a ratio to another build, which says something of a change and nothing of the product. */
  againstBaseline?: boolean;
}

/** The measurements that figures are worked out from. `null` is a cell that was not measured. */
export interface Table {
  columns: string[];
  rows: (string | number | null)[][];
}

/** manyview against the fastest three.js WebGL program. Pairs hold manyview's value first. */
export interface HeadToHead {
  rival: string;
  frameMilliseconds: number[];
  speed: Figure;
  hostSpeed: number;
  percentOff: number;
  peakBytes?: number[];
}

export interface Result {
  /** What was measured, in one line. */
  title: string;
  /** Wherever a device took part. */
  adapter?: string;
  table?: Table;
  figures: Figure[];
  /** Set by a race in which both manyview and three.js WebGL ran. */
  headToHead?: HeadToHead;
  /** What could not be measured, and why. */
  omissions?: string[];
}

/** A value that is not a number misses its target. */
export function holds({ value, atLeast, atMost }: Figure): boolean {
  return (atLeast === undefined || value >= atLeast) && (atMost === undefined || value <= atMost);
}

/** Three significant digits, or all that stand before the point. */
export function formatNumber(value: number): string {
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString('en-US', digits);
}

export function formatValue(value: number, unit: string): string {
  return ['', '×', '%'].includes(unit) ? `${formatNumber(value)}${unit}` : `${formatNumber(value)} ${unit}`;
}

/** Empty for a figure that has no target. */
export function formatTarget({ unit, atLeast, atMost }: Figure): string {
  const bounds = [];
  if (atLeast !== undefined) bounds.push(`≥ ${formatValue(atLeast, unit)}`);
  if (atMost !== undefined) bounds.push(`≤ ${formatValue(atMost, unit)}`);
  return bounds.join(', ');
}

export function verdictTable(figures: readonly Figure[]): Table {
  const rows = figures.map((figure) => {
    const target = formatTarget(figure);
    const verdict = holds(figure) ? 'holds' : 'MISSED';
    return [figure.name, formatValue(figure.value, figure.unit), target, target && verdict];
  });
  return { columns: ['figure', 'measured', 'target', 'verdict'], rows };
}

/** Rows of text, the heading first. */
export function tableCells({ columns, rows }: Table): string[][] {
  return [
    columns,
    ...rows.map((row) => row.map((cell) => (typeof cell === 'number' ? formatNumber(cell) : (cell ?? '–')))),
  ];
}

/** Unless told otherwise, a build may take at most 10% longer than its baseline. */
export function baselineFigure(name: string, ratio: number, atMost = 1.1): Figure {
  return { name: `${name} against the baseline's`, value: ratio, unit: '×', atMost, againstBaseline: true };
}
