import { mat4 } from 'gl-matrix';
import type { Task } from '../contenders/contender.js';
import { manyview } from '../contenders/manyview.js';
import { reportCosts } from '../node/costs.js';
import { createTask, describeScenes, importBuild } from '../node/tasks.js';
import { quick } from '../support/report.js';

const [near, far] = [0.05, 50];
// 90 degrees across the width, as the workload's own camera has.
const projection = new Float32Array(mat4.perspective(mat4.create(), 2 * Math.atan(0.5), 2, near, far));

const library = await importBuild();
// A camera in each room.
const house = await createTask('house', { tileCount: quick ? [1, 2] : [4, 4] });
const task: Task = { ...house, workload: { ...house.workload, tileSize: [256, 128], projection } };

await reportCosts(describeScenes('house', task), task, [
  { name: 'a pinhole picture', contender: await manyview(library, task) },
  {
    name: 'a panorama',
    contender: await manyview(library, task, { lens: { model: 'equirectangular', near, far } }),
    atMost: 4,
    picture: 'different',
  },
]);
