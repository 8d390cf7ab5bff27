import { mat4 } from 'gl-matrix';
import type { Task } from '../contenders/contender.js';
import { manyview } from '../contenders/manyview.js';
import { reportCosts } from '../node/costs.js';
import { createTask, describeScenes, importBuild } from '../node/tasks.js';
import { percentOff } from '../support/pictures.js';
import { quick } from '../support/report.js';

const [width, height] = [256, 128];
const [near, far] = [0.05, 50];
// 90 degrees across the width, as the workload's own camera has.
const projection = new Float32Array(
  mat4.perspective(mat4.create(), 2 * Math.atan(height / width), width / height, near, far),
);

const library = await importBuild();
// A camera in each room.
const house = await createTask('house', { tileCount: quick ? [1, 2] : [4, 4] });
const task: Task = { ...house, workload: { ...house.workload, tileSize: [width, height], projection } };

/** Looks up each pinhole pixel's ray in the panorama, which has a quarter of the resolution there. */
function showsPinholeView(panoramas: Uint8Array, pinholes: Uint8Array): boolean {
  const atlasWidth = width * task.tileCount[0];
  const resampled = new Uint8Array(pinholes.length);
  for (let pixel = 0; pixel < pinholes.length / 4; pixel++) {
    const [x, y] = [pixel % width, Math.floor(pixel / atlasWidth) % height];
    const [right, down] = [(2 * x + 1 - width) / width, (2 * y + 1 - height) / width];
    const u = Math.floor(width * (0.5 + Math.atan(right) / (2 * Math.PI)));
    const v = Math.floor(height * (0.5 + Math.atan2(down, Math.hypot(right, 1)) / Math.PI));
    const source = 4 * (pixel + (v - y) * atlasWidth + u - x);
    resampled.set(panoramas.subarray(source, source + 4), 4 * pixel);
  }
  return percentOff(resampled, pinholes) <= 15;
}

await reportCosts(describeScenes('house', task), task, [
  { name: 'a pinhole picture', contender: await manyview(library, task) },
  {
    name: 'a panorama',
    contender: await manyview(library, task, { lens: { model: 'equirectangular', near, far } }),
    atMost: 4,
    isRight: showsPinholeView,
  },
]);
