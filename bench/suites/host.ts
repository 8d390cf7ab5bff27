import { type Manyview, manyview } from '../contenders/manyview.js';
import { nullDevice } from '../node/devices.js';
import { importBuild, swarmTask, timeInTurns } from '../node/swarm.js';
import { baselineFigure, type Figure } from '../support/figures.js';
import { suiteOptions } from '../support/options.js';
import { report } from '../support/report.js';
import { workloadsNote } from '../support/workloads.js';

const options = suiteOptions();
const task = await swarmTask();
const sceneCount = task.tileCount[0] * task.tileCount[1];

const entrants: { path: string; isBaseline: boolean; contender: Manyview }[] = [];
for (const multiDraw of [false, true]) {
  for (const checkout of options.baseline ? [undefined, options.baseline] : [undefined]) {
    const device = await nullDevice(multiDraw);
    if (!device) {
      console.error('This null backend does not offer multi-draw, so that is not measured.');
      continue;
    }
    const contender = await manyview(await importBuild(checkout), task, { device });
    // There are no pixels to read. Waiting for the queue keeps frames from piling up.
    contender.read = () => device.queue.onSubmittedWorkDone();
    entrants.push({ path: multiDraw ? 'multi-draw' : 'portable', isBaseline: checkout !== undefined, contender });
  }
}

const timings = await timeInTurns(
  entrants.map(({ contender }) => contender),
  options.rounds,
);
// So that all counts are of the same frame.
for (const { contender } of entrants) contender.submit(0);
const rate = (index: number): number => (1000 * sceneCount) / timings[index].host;
report('host', {
  title: `updating and submitting ${sceneCount} swarm scenes in Node${workloadsNote}, lambert, exact`,
  adapter: "Dawn's null backend, which validates and draws nothing",
  table: {
    columns: ['path', 'host ms', 'scenes/s', 'draw calls', 'triangles'],
    rows: entrants.map(({ path, isBaseline, contender }, index) => {
      const { drawCalls, triangles } = contender.counts();
      return [isBaseline ? `${path}, baseline` : path, timings[index].host, rate(index), drawCalls, triangles];
    }),
  },
  figures: entrants.map(({ path, isBaseline }, index): Figure => {
    if (isBaseline) return baselineFigure(`${path}: host time`, rate(index) / rate(index - 1));
    return { name: `${path}: rate`, value: rate(index), unit: 'scenes/s', atLeast: 200_000 };
  }),
});
// Node never ends by itself while it holds an instance of Dawn.
process.exit();
