import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { RobotLoad } from '../node/load-robot.js';
import { baselineFigure, type Figure } from '../support/figures.js';
import { median, takeTurns } from '../support/measure.js';
import { suiteOptions } from '../support/options.js';
import { root } from '../support/paths.js';
import { progress } from '../support/progress.js';
import { quick, report } from '../support/report.js';
import { loadWorkload, workloadsNote } from '../support/workloads.js';

const { baseline, rounds = quick ? 1 : 3 } = suiteOptions();
const variants = [
  { name: 'exact', checkout: root, lodError: 0 },
  { name: 'with lodError 0.5', checkout: root, lodError: 0.5 },
  ...(baseline ? [{ name: 'baseline, exact', checkout: baseline, lodError: 0 }] : []),
];

await loadWorkload('humanoids');
const samples = await takeTurns(variants, rounds, async ({ name, checkout, lodError }, round): Promise<RobotLoad> => {
  progress(`round ${round + 1} of ${rounds}: ${name}`);
  const command = ['--import', 'tsx', 'bench/node/load-robot.ts', checkout, String(lodError)];
  return JSON.parse((await promisify(execFile)(process.execPath, command, { cwd: root })).stdout);
});

const totals = samples.map((loads) => median(loads.map(({ firstFrameRead }) => firstFrameRead)));
const [exact, withLevels, ofBaseline] = totals;
const figures: Figure[] = [
  { name: 'loading the robot', value: exact, unit: 'ms' },
  { name: 'loading the robot with lodError', value: withLevels, unit: 'ms' },
];
if (baseline) {
  figures.push(baselineFigure('load time', exact / ofBaseline, 1.5));
  figures.push(baselineFigure('load time with lodError', withLevels / ofBaseline, 3));
}
report('robot-load', {
  title: `one humanoids scene${workloadsNote}, from its files to the first frame read back, in a fresh Node process`,
  adapter: samples[0][0].adapter,
  table: {
    columns: ['variant', 'files added ms', 'first frame read ms'],
    rows: variants.map(({ name }, index) => [
      name,
      median(samples[index].map((load) => load.filesAdded)),
      totals[index],
    ]),
  },
  figures,
});
