// Run in a fresh process: loads one `humanoids` scene with a build, draws it, and prints a `RobotLoad` as JSON.
import { type Library, manyview } from '../contenders/manyview.js';
import { drawFrames, pictureFrame } from '../contenders/turn.js';
import { findWorkload } from '../support/workloads.js';
import { adapterOf } from './devices.js';
import { importBuild } from './tasks.js';

/** Milliseconds from the first `addFile`. */
export interface RobotLoad {
  filesAdded: number;
  firstFrameRead: number;
  adapter: string;
}

const [checkout, lodError] = process.argv.slice(2);
const workload = await findWorkload('humanoids');
const build = await importBuild(checkout);

let start = Number.NaN;
const library: Library = {
  async createRenderer(options) {
    const renderer = await build.createRenderer(options);
    start = performance.now();
    return renderer;
  },
};
const robot = await manyview(library, { workload, tileCount: [1, 1], shading: 'lambert', lodError: Number(lodError) });
const filesAdded = performance.now() - start;
// Work that a build puts off until the first frame is loading too.
await drawFrames(robot, pictureFrame);
const load: RobotLoad = {
  filesAdded,
  firstFrameRead: performance.now() - start,
  adapter: adapterOf(robot.renderer.device),
};
console.log(JSON.stringify(load));
robot.renderer.destroy();
