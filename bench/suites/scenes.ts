import { manyview } from '../contenders/manyview.js';
import { medianTiming } from '../contenders/turn.js';
import { adapterOf } from '../node/devices.js';
import { createTask, importBuild, timeInTurns } from '../node/tasks.js';
import { suiteOptions } from '../support/options.js';
import { quick, report } from '../support/report.js';
import { workloadsNote } from '../support/workloads.js';

const library = await importBuild();
const grids: [number, number][] = quick
  ? [
      [8, 5],
      [20, 20],
    ]
  : [
      [20, 20],
      [80, 50],
    ];
const contenders = [];
for (const tileCount of grids) contenders.push(await manyview(library, await createTask('swarm', { tileCount })));

const turns = await timeInTurns(contenders, suiteOptions().rounds);
const [few, many] = contenders.map(({ renderer: { sceneCount } }, index) => {
  const { frame, host } = medianTiming(turns[index]);
  return { sceneCount, frame, host, frameEach: (1000 * frame) / sceneCount, hostEach: (1000 * host) / sceneCount };
});
const span = `${many.sceneCount} scenes against ${few.sceneCount}`;
report('scenes', {
  title: `the cost of a swarm scene as their number grows${workloadsNote}`,
  adapter: adapterOf(contenders[0].renderer.device),
  table: {
    columns: ['scenes', 'frame ms', 'host ms', 'frame µs a scene', 'host µs a scene'],
    rows: [few, many].map((row) => [row.sceneCount, row.frame, row.host, row.frameEach, row.hostEach]),
  },
  figures: [
    { name: `frame time a scene, ${span}`, value: many.frameEach / few.frameEach, unit: '×', atMost: 1.2 },
    { name: `host time a scene, ${span}`, value: many.hostEach / few.hostEach, unit: '×' },
  ],
});
for (const { renderer } of contenders) renderer.destroy();
