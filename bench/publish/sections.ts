import { races } from '../browser/races.js';
import { type Figure, formatNumber, formatTarget, formatValue, holds } from '../support/figures.js';
import type { SavedResult } from '../support/report.js';
import { markdownTable } from './markdown.js';

/** Results by suite, in the order in which a section shows them. */
export type Results = Record<string, SavedResult>;

const code = (name: string): string => `\`${name}\``;
const target = (figure: Figure): string => `${formatTarget(figure)}${holds(figure) ? '' : ', **missed**'}`;

export function headToHeads(results: Results) {
  return Object.entries(results).flatMap(([suite, { headToHead }]) => (headToHead ? [{ suite, ...headToHead }] : []));
}

/** What a reader has to know before trusting the races' figures. */
export function caveats(results: Results): string[] {
  const all = Object.values(results);
  return [
    ...(all.some(({ adapter }) => adapter?.includes('(software)')) ? ['on a software adapter, not a GPU'] : []),
    ...(all.some(({ title }) => title.includes('(stand-ins)')) ? ['with stand-in models'] : []),
  ];
}

function headline(results: Results): string {
  const rows = headToHeads(results).map(({ suite, frameMilliseconds, speed }) => [
    races[suite].summary,
    ...frameMilliseconds.map((time) => formatValue(time, 'ms')),
    `**${formatValue(Number(speed.value.toPrecision(2)), '×')}**`,
  ]);
  const setting = ['in Chromium', ...caveats(results).map((caveat) => `**${caveat}**`)].join(', ');
  const table = markdownTable({ columns: ['workload', 'manyview', 'three.js', 'speed'], rows });
  return `A frame with readback, against the fastest of our three.js WebGL programs, ${setting}:\n\n${table}`;
}

function againstThree(results: Results): string {
  const rows = headToHeads(results).map(
    ({ suite, rival, frameMilliseconds, speed, hostSpeed, percentOff, peakBytes }) => [
      `${code(suite)}: ${races[suite].summary}`,
      code(rival),
      frameMilliseconds.map(formatNumber).join(' / '),
      formatValue(speed.value, '×'),
      target(speed),
      formatValue(hostSpeed, '×'),
      formatValue(percentOff, '%'),
      peakBytes?.map((bytes) => formatNumber(bytes / 1e6)).join(' / ') ?? null,
    ],
  );
  const columns = ['workload', 'fastest program', 'frame ms', 'speed', 'target', 'host speed', 'pixels off', 'peak MB'];
  return markdownTable({ columns, rows }, 2);
}

function figureTable(results: Results, isShown: (figure: Figure) => boolean | undefined): string {
  const rows = Object.entries(results).flatMap(([suite, { figures }]) =>
    figures
      .filter(isShown)
      .map((figure) => [code(suite), figure.name, formatValue(figure.value, figure.unit), target(figure)]),
  );
  return rows.length > 0 ? markdownTable({ columns: ['suite', 'figure', 'measured', 'target'], rows }, 2) : '';
}

/** One row for each machine and adapter, with the suites that ran on it. */
function hardware(results: Results): string {
  const groups = new Map<string, string[]>();
  for (const [suite, { adapter = 'none', machine }] of Object.entries(results)) {
    const key = JSON.stringify([adapter, machine]);
    groups.set(key, [...(groups.get(key) ?? []), code(suite)]);
  }
  const rows = [...groups].map(([hardware, suites]) => [suites.join(', '), ...JSON.parse(hardware)]);
  return markdownTable({ columns: ['suites', 'adapter', 'machine'], rows }, 3);
}

function misses(results: Results): string {
  const table = figureTable(results, (figure) => !holds(figure));
  return table ? `These targets are missed:\n\n${table}` : 'Every target that was measured holds.';
}

/** What each kind of marker gets. */
export const sections: Record<string, (results: Results) => string> = {
  headline,
  races: againstThree,
  table: (results) =>
    Object.values(results)
      .flatMap(({ table }) => (table ? markdownTable(table) : []))
      .join('\n\n'),
  figures: (results) => figureTable(results, (figure) => !figure.againstBaseline),
  baseline: (results) => figureTable(results, (figure) => figure.againstBaseline) || 'No baseline was given.',
  misses,
  hardware,
};
