import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { chooseContenders } from '../browser/entrants.js';
import { adapterOf, openPage, withBrowser } from '../browser/pages.js';
import { openSite } from '../browser/site.js';
import type { ContenderName, LoadJob } from '../page/job.js';
import { baselineFigure, type Figure, type Table } from '../support/figures.js';
import { median, takeTurns } from '../support/measure.js';
import { suiteOptions } from '../support/options.js';
import { shared } from '../support/paths.js';
import { percentOff, savePicture } from '../support/pictures.js';
import { progress } from '../support/progress.js';
import { quick, report } from '../support/report.js';

const options = suiteOptions();
const names = chooseContenders(['manyview', 'three'], ['manyview', 'three'], options);
const rounds = options.rounds ?? (quick ? 1 : 3);
const models = ['littlest-tokyo.glb', 'CesiumMilkTruck.glb'];
const cases: LoadJob[] = JSON.parse(readFileSync(join(shared, 'models/cases.json'), 'utf8'));
const site = await openSite(options.baseline);
let adapter: string | undefined;

/** A fresh browser has no cached file, code or shader. */
function loadCold(name: ContenderName, job: LoadJob): Promise<{ marks: number[]; base64: string }> {
  return withBrowser(async (browser) => {
    const page = await openPage(browser, site);
    // This also waits for the browser's GPU process, whose start is no contender's doing.
    adapter = await adapterOf(page);
    return page.evaluate((name, job) => window.bench.load(name, job), name, job);
  });
}

const table: Table = {
  columns: ['model and contender', 'total ms', 'code ms', 'device ms', 'file ms', 'frame ms'],
  rows: [],
};
const figures: Figure[] = [];
for (const job of cases.filter(({ file }) => models.includes(basename(file)))) {
  const shading = job.options.shading ?? 'flat';
  const model = basename(job.file, '.glb');
  const label = `${model}, ${shading}`;
  const file = `${site.shared}/models/${job.file}`;
  const samples = await takeTurns(names, rounds, (name, round) => {
    progress(`${label}, round ${round + 1} of ${rounds}: ${name}`);
    return loadCold(name, { ...job, file });
  });

  const results = names.map((name, index) => {
    const between = (from: number, to: number): number =>
      median(samples[index].map(({ marks }) => marks[to] - (marks[from] ?? 0)));
    const pixels = Buffer.from(samples[index][0].base64, 'base64');
    const total = between(-1, 3);
    savePicture(`load.${model}.${shading}.${name}`, job.options.tileSize, pixels);
    table.rows.push([`${label}: ${name}`, total, ...[0, 1, 2, 3].map((mark) => between(mark - 1, mark))]);
    return { name, total, pixels };
  });
  const [ours, three, baseline] = ['manyview', 'three', 'baseline'].map((name) =>
    results.find((result) => result.name === name),
  );
  if (ours && three) {
    const off = percentOff(ours.pixels, three.pixels);
    figures.push(
      {
        name: `cold start of ${label}: speed against three.js`,
        value: three.total / ours.total,
        unit: '×',
        atLeast: 1,
      },
      { name: `cold start of ${label}: pixels off`, value: off, unit: '%', atMost: shading === 'pbr' ? 6 : 3 },
    );
  }
  if (ours && baseline) figures.push(baselineFigure(`cold start of ${label}: time`, ours.total / baseline.total));
}
site.close();
report('load', {
  title: `from an empty page in a fresh browser to the first frame read back, rounds: ${rounds}`,
  adapter,
  table,
  figures,
});
