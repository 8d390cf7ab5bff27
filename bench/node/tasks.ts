import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { sceneCountOf, type Task } from '../contenders/contender.js';
import type { Library } from '../contenders/manyview.js';
import { type Drawing, drawFrames, pictureFrame, type Timing, takeTurn, warmUp } from '../contenders/turn.js';
import { takeTurns } from '../support/measure.js';
import { root } from '../support/paths.js';
import { progress } from '../support/progress.js';
import { quick } from '../support/report.js';
import { loadWorkload, tileCountOf, workloadsNote } from '../support/workloads.js';
import type { WorkloadName } from '../workloads/resolve.js';

export function importBuild(checkout = root): Promise<Library> {
  return import(pathToFileURL(join(checkout, 'dist/node/index.js')).href);
}

export async function createTask(name: WorkloadName, changes: Partial<Task> = {}): Promise<Task> {
  const workload = await loadWorkload(name);
  return { workload, tileCount: tileCountOf(workload), shading: 'lambert', ...changes };
}

export function describeScenes(name: WorkloadName, task: Task): string {
  return `${sceneCountOf(task)} ${name} scenes of ${task.workload.tileSize.join('×')}${workloadsNote}`;
}

/** Warms the contenders up, has them take turns, and returns each one's turns. */
export async function timeInTurns(contenders: Drawing[], rounds = quick ? 1 : 7): Promise<Timing[][]> {
  progress('warming up');
  for (const contender of contenders) {
    const firstFrame = await drawFrames(contender, pictureFrame);
    if (!quick) await warmUp(contender, firstFrame);
  }
  return takeTurns(contenders, rounds, (contender, round) => {
    progress(`round ${round + 1} of ${rounds}`);
    return takeTurn(contender, round);
  });
}
