/** One measured number, with its target where it has one. */
export interface Figure {
  name: string;
  value: number;
  /** Such as `'×'`, `'%'`, `'ms'` or `'keyframes/s'`. */
  unit: string;
  atLeast?: number;
  atMost?: number;
}

/** The measurements that figures are worked out from. `null` is a cell that was not measured. */
export interface Table {
  columns: string[];
  rows: (string | number | null)[][];
}

export interface Result {
  /** What was measured, in one line. */
  title: string;
  /** Wherever a device took part. */
  adapter?: string;
  table?: Table;
  figures: Figure[];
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

export function verdictTable(figures: readonly Figure[]): Table {
  const rows = figures.map((figure) => {
    const { name, value, unit, atLeast, atMost } = figure;
    const bounds = [];
    if (atLeast !== undefined) bounds.push(`≥ ${formatValue(atLeast, unit)}`);
    if (atMost !== undefined) bounds.push(`≤ ${formatValue(atMost, unit)}`);
    const verdict = holds(figure) ? 'holds' : 'MISSED';
    return [name, formatValue(value, unit), bounds.join(', '), bounds.length > 0 ? verdict : ''];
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

/** A change may cost 5% at most. */
export function baselineFigure(what: string, ratio: number): Figure {
  return { name: `${what} against the baseline`, value: ratio, unit: '×', atMost: 1.05 };
}
