import { type Table, tableCells, verdictTable } from '../support/figures.js';
import type { SavedResult } from '../support/report.js';

function markdownTable(table: Table, valuesRight = true): string {
  const [heading, ...rows] = tableCells(table).map((row) => row.map((cell) => cell.replaceAll('|', '\\|')));
  const rule = heading.map((_, column) => (column > 0 && valuesRight ? '---:' : '---'));
  return [heading, rule, ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

export function describeResult({ title, table, figures }: SavedResult): string {
  const tables = [...(table ? [table] : []), ...(figures.length > 0 ? [verdictTable(figures)] : [])];
  return [`Measured: ${title}.`, ...tables.map((each) => markdownTable(each))].join('\n\n');
}

/** One row for each machine and adapter, with the suites that ran on it. */
export function describeHardware(results: Record<string, SavedResult>): string {
  const groups = new Map<string, string[]>();
  for (const [suite, { adapter = 'none', machine }] of Object.entries(results)) {
    const key = JSON.stringify([adapter, machine]);
    groups.set(key, [...(groups.get(key) ?? []), `\`${suite}\``]);
  }
  const rows = [...groups].map(([hardware, suites]) => [suites.join(', '), ...JSON.parse(hardware)]);
  return markdownTable({ columns: ['suites', 'adapter', 'machine'], rows }, false);
}

/** Replaces what stands between `<!-- bench:NAME -->` and `<!-- /bench -->`, for each name that has a text. */
export function fillMarkers(page: string, texts: Record<string, string>): string {
  return page.replace(/<!-- bench:([\w-]+) -->[\s\S]*?<!-- \/bench -->/g, (whole, name: string) =>
    name in texts ? `<!-- bench:${name} -->\n\n${texts[name]}\n\n<!-- /bench -->` : whole,
  );
}
