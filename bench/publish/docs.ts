import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { races } from '../browser/races.js';
import { catalog } from '../catalog.js';
import { contenderLabels } from '../page/job.js';
import { root } from '../support/paths.js';
import type { SavedResult } from '../support/report.js';
import { type BarGroup, barChart } from './chart.js';
import { describeHardware, describeResult, fillMarkers } from './markdown.js';

type Results = Record<string, SavedResult>;

function chartGroups(results: Results): BarGroup[] {
  return Object.entries(races).flatMap(([suite, { look, frameRatio }]) => {
    const table = results[suite]?.table;
    if (!table || !frameRatio) return [];
    const columns = ['frame ms', 'host ms'].map((name) => table.columns.indexOf(name));
    const bars = table.rows.map((row) => ({
      label: String(row[0]),
      ours: row[0] === contenderLabels.manyview,
      values: columns.map((column) => Number(row[column])),
    }));
    return [{ title: `${suite} (${look.lodError ? `lodError ${look.lodError}` : 'exact'})`, bars }];
  });
}

/** A suite with no saved result keeps what the page says of it. */
export function writeDocs(results: Results, folder = join(root, 'docs')): void {
  const suites = Object.keys(catalog).filter((suite) => suite in results);
  const absent = Object.keys(catalog).filter((suite) => !(suite in results));
  if (absent.length > 0) console.error(`No saved result for ${absent.join(', ')}.`);
  if (suites.length === 0) {
    process.exitCode = 1;
    return;
  }

  const texts = Object.fromEntries(suites.map((suite) => [suite, describeResult(results[suite])]));
  texts.hardware = describeHardware(Object.fromEntries(suites.map((suite) => [suite, results[suite]])));
  const groups = chartGroups(results);
  if (groups.length > 0) {
    const software = suites.some((suite) => suite in races && results[suite].adapter?.includes('(software)'));
    const warning = software ? ' Measured on a software adapter, not a GPU.' : '';
    const chart = barChart(
      ['Frame time, ms', 'Host time, ms'],
      groups,
      `Shorter is faster. Each workload has its own scale.${warning}`,
    );
    mkdirSync(join(folder, 'images'), { recursive: true });
    writeFileSync(join(folder, 'images/performance.svg'), chart);
    texts.chart = '![Frame time and host time of each contender on each workload](images/performance.svg)';
  }
  const page = join(folder, 'performance.md');
  writeFileSync(page, fillMarkers(readFileSync(page, 'utf8'), texts));
  console.log(`Wrote ${page}.`);
}
