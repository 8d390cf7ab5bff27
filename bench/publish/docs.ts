import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { races } from '../browser/races.js';
import { catalog } from '../catalog.js';
import { formatValue } from '../support/figures.js';
import { root } from '../support/paths.js';
import { barChart } from './chart.js';
import { fillMarkers } from './markdown.js';
import { caveats, headToHeads, type Results, sections } from './sections.js';

const headlineSuites = Object.keys(races).filter((suite) => races[suite].headline);
/** The suites of a marker that names none. Other kinds get all suites. */
const defaultSuites: Record<string, string[]> = { headline: headlineSuites, races: Object.keys(races) };

function pick(results: Results, suites: string[]): Results {
  return Object.fromEntries(suites.filter((suite) => suite in results).map((suite) => [suite, results[suite]]));
}

/** Returns nothing where none of the marker's suites has a result. */
function writeSection(results: Results, kind: string, named: string[]): string | undefined {
  const suites = named.length > 0 ? named : (defaultSuites[kind] ?? Object.keys(catalog));
  const unknown = kind in sections ? suites.find((suite) => !(suite in catalog)) : kind;
  if (unknown) throw new Error(`A bench marker names "${unknown}", which is no section or suite.`);
  const present = pick(results, suites);
  if (Object.keys(present).length === 0) return undefined;
  const gaps = suites.flatMap((suite) => (present[suite] ? (present[suite].omissions ?? []) : `\`${suite}\`.`));
  const notes = ['baseline', 'misses', 'hardware'].includes(kind) ? [] : gaps.map((gap) => `Not measured: ${gap}`);
  return [sections[kind](present), ...notes].join('\n\n');
}

function writeChart(results: Results, folder: string): void {
  const groups = headToHeads(results).map(({ suite, frameMilliseconds: [ours, theirs], speed }) => ({
    title: `${races[suite].summary}: ${formatValue(speed.value, '×')} the speed`,
    bars: [
      { label: 'manyview', ours: true, value: ours },
      { label: 'fastest three.js', ours: false, value: theirs },
    ],
  }));
  if (groups.length === 0) return;
  mkdirSync(folder, { recursive: true });
  const caption = ['Milliseconds a frame', ...caveats(results)].join(', ');
  writeFileSync(join(folder, 'performance.svg'), barChart(groups, `${caption}.`));
}

/** Fills the markers of the README and of docs/performance.md, and draws the chart. */
export function writeDocs(results: Results, checkout = root): void {
  const absent = Object.keys(catalog).filter((suite) => !(suite in results));
  if (absent.length > 0) console.error(`No saved result for ${absent.join(', ')}.`);
  if (absent.length === Object.keys(catalog).length) {
    process.exitCode = 1;
    return;
  }
  for (const page of ['docs/performance.md', 'README.md'].map((name) => join(checkout, name))) {
    const text = fillMarkers(readFileSync(page, 'utf8'), (kind, named) => writeSection(results, kind, named));
    writeFileSync(page, text);
    console.log(`Wrote ${page}.`);
  }
  writeChart(pick(results, headlineSuites), join(checkout, 'docs/images'));
}
