import { join } from 'node:path';
import { manyview } from '../contenders/manyview.js';
import { looksAlike, reportCosts } from '../node/costs.js';
import { createTask, describeScenes, importBuild } from '../node/tasks.js';
import { formatNumber } from '../support/figures.js';
import { temporaryFolder } from '../support/paths.js';
import { progress } from '../support/progress.js';
import { readStl, writeStl } from '../workloads/stl.js';
import { subdivideTenfold } from '../workloads/subdivide.js';

const library = await importBuild();
const task = await createTask('humanoids');

progress('subdividing the robot');
const folder = temporaryFolder();
const assets = { ...task.workload.assets };
let triangles = 0;
for (const [index, { asset, moving }] of task.workload.objects(0).entries()) {
  if (!moving) continue;
  const corners = readStl(assets[asset].file);
  triangles += corners.length / 9;
  assets[asset] = { ...assets[asset], file: join(folder, `${index}.stl`) };
  writeStl(assets[asset].file, subdivideTenfold(corners));
}

progress('loading');
await reportCosts(`${describeScenes('humanoids', task)}, with the robot's triangles subdivided`, task, [
  { name: `a robot of ${formatNumber(triangles)}`, contender: await manyview(library, task) },
  {
    name: 'ten times the triangles',
    contender: await manyview(library, { ...task, workload: { ...task.workload, assets } }),
    atMost: 2,
    isRight: looksAlike,
  },
]);
