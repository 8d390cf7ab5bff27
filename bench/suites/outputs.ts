import type { Output } from 'manyview';
import { manyview } from '../contenders/manyview.js';
import { adapterOf } from '../node/devices.js';
import { importBuild, swarmTask, timeInTurns } from '../node/swarm.js';
import { suiteOptions } from '../support/options.js';
import { report } from '../support/report.js';
import { workloadsNote } from '../support/workloads.js';

const choices: Record<string, Output[]> = {
  colour: ['color'],
  'all five': ['color', 'depth', 'instanceId', 'semanticId', 'normal'],
  depth: ['depth'],
};

const library = await importBuild();
const task = await swarmTask();
const contenders = [];
for (const outputs of Object.values(choices)) contenders.push(await manyview(library, task, { outputs }));

const timings = await timeInTurns(contenders, suiteOptions().rounds);
const [color, all] = timings;
const [{ renderer: first }] = contenders;
report('outputs', {
  title: `${first.sceneCount} swarm scenes${workloadsNote} with each output read back, lambert, exact`,
  adapter: adapterOf(first.device),
  table: {
    columns: ['outputs', 'frame ms', 'host ms'],
    rows: Object.keys(choices).map((name, index) => [name, timings[index].frame, timings[index].host]),
  },
  figures: [{ name: 'frame time, all five against colour', value: all.frame / color.frame, unit: '×', atMost: 2.5 }],
});
for (const { renderer } of contenders) renderer.destroy();
