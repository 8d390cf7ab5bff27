import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { catalog } from '../../bench/catalog.js';
import { barChart } from '../../bench/publish/chart.js';
import { writeDocs } from '../../bench/publish/docs.js';
import { fillMarkers } from '../../bench/publish/markdown.js';
import { baselineFigure } from '../../bench/support/figures.js';
import { root, temporaryFolder } from '../../bench/support/paths.js';

const saved = { title: '', machine: 'a machine', date: '', adapter: 'an adapter (software)' };

function race(value) {
  const speed = { name: 'frame speed', value, unit: '×', atLeast: 12 };
  const headToHead = { rival: 'three', frameMilliseconds: [100, 100 * value], speed, hostSpeed: 2, percentOff: 1 };
  return { ...saved, figures: [speed], headToHead };
}

/** Writes the results into a copy of the real page, and into a README that has only the marker. */
function publish(results) {
  const checkout = temporaryFolder();
  const [readme, page, chart] = ['README.md', 'docs/performance.md', 'docs/images/performance.svg'].map((name) =>
    join(checkout, name),
  );
  mkdirSync(join(checkout, 'docs'));
  copyFileSync(join(root, 'docs/performance.md'), page);
  writeFileSync(readme, '<!-- bench:headline -->\n<!-- /bench -->\n');
  const spies = ['log', 'error'].map((method) => vi.spyOn(console, method).mockImplementation(() => {}));
  writeDocs(results, checkout);
  for (const spy of spies) spy.mockRestore();
  return [readme, page, chart].map((path) => readFileSync(path, 'utf8'));
}

test('filling markers replaces only the sections that get a text, and can be repeated', () => {
  const page = 'a\n<!-- bench:x p q -->\nold\n<!-- /bench -->\nb\n<!-- bench:y -->\nkept\n<!-- /bench -->\n';
  const write = (kind, words) => (kind === 'x' ? `${words} $&` : undefined);
  const written = fillMarkers(page, write);
  expect(written).toBe(page.split('old').join('\np,q $&\n'));
  expect(fillMarkers(written, write)).toBe(written);
});

test('the docs show a miss, a software adapter, and what was not measured', () => {
  const swarm = { ...race(13), figures: [baselineFigure('frame time', 1.05)] };
  const [readme, page, chart] = publish({ humanoids: race(4), swarm });
  expect(readme).toContain('| 100 ms | 400 ms | **4×** |');
  expect(readme).toContain('Not measured: `house`.');
  for (const text of [readme, chart]) expect(text).toContain('on a software adapter');
  expect(page).toMatch(/targets are missed:[^#]*\| `humanoids` \| frame speed \| 4× \| ≥ 12×, \*\*missed\*\* \|/);
  expect(page).toContain("| `swarm` | frame time against the baseline's | 1.05× | ≤ 1.1× |");
});

test('the page has a place for every suite', () => {
  const results = Object.keys(catalog).map((suite) => {
    const figures = [{ name: `figure of ${suite}.`, value: 1, unit: '' }];
    const { headToHead } = race(13);
    const table = { columns: [figures[0].name], rows: [] };
    const isRace = catalog[suite].script === 'suites/race.ts';
    return [
      suite,
      { ...saved, figures, table, headToHead: isRace ? { ...headToHead, rival: figures[0].name } : undefined },
    ];
  });
  const [, page] = publish(Object.fromEntries(results));
  expect(Object.keys(catalog).filter((suite) => !page.includes(`figure of ${suite}.`))).toEqual([]);
});

test('bars are as long as their values', () => {
  const bars = [100, 25].map((value) => ({ label: '<a>', ours: false, value }));
  const svg = barChart([{ title: 'swarm', bars }], '');
  const [long, short] = [...svg.matchAll(/class="bar".*? width="([\d.]+)"/g)].map((match) => Number(match[1]));
  expect(long / short).toBeCloseTo(4, 1);
  expect(svg).not.toContain('<a>');
});
