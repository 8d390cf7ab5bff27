import type { ContenderName } from '../page/job.js';
import type { Options } from '../support/options.js';

/** A suite's own contenders as the options narrow them, then the baseline if there is one. */
export function chooseContenders(own: ContenderName[], { contenders, baseline }: Options): ContenderName[] {
  const chosen = own.filter((name) => contenders?.includes(name) ?? true);
  if (baseline) chosen.push('baseline');
  if (chosen.length === 0) throw new Error(`No contender is left. This suite has ${own.join(', ')}.`);
  return chosen;
}
