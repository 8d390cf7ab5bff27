import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Contender, Task } from '../contenders/contender.js';
import type { Library } from '../contenders/manyview.js';
import { drawFrames, medianTiming, type Timing, takeTurn, warmUp } from '../contenders/turn.js';
import { takeTurns } from '../support/measure.js';
import { root } from '../support/paths.js';
import { progress } from '../support/progress.js';
import { quick } from '../support/report.js';
import { loadWorkloads, tileCountOf } from '../support/workloads.js';

export function importBuild(checkout = root): Promise<Library> {
  return import(pathToFileURL(join(checkout, 'dist/node/index.js')).href);
}

export async function swarmTask(changes: Partial<Task> = {}): Promise<Task> {
  const set = await loadWorkloads();
  const workload = set.workloads.swarm;
  const files = Object.fromEntries(Object.entries(set.assets).map(([name, { file }]) => [name, file]));
  return { set, workload, files, tileCount: tileCountOf(workload), shading: 'lambert', ...changes };
}

/** Warms the contenders up, has them take turns, and returns the medians of each. */
export async function timeInTurns(contenders: Contender[], rounds = quick ? 1 : 5): Promise<Timing[]> {
  progress('warming up');
  for (const contender of contenders) {
    await drawFrames(contender, 0, 1, 0);
    if (!quick) await warmUp(contender);
  }
  const turns = await takeTurns(contenders, rounds, (contender, round) => {
    progress(`round ${round + 1} of ${rounds}`);
    return takeTurn(contender, round);
  });
  return turns.map(medianTiming);
}
