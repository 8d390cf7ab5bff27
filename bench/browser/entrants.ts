import type { ContenderName } from '../page/job.js';
import type { Options } from '../support/options.js';

/** The contenders named, or else the usual ones, then the baseline if there is one. */
export function chooseContenders(usual: ContenderName[], able: ContenderName[], options: Options): ContenderName[] {
  const { contenders, baseline } = options;
  const chosen = contenders ? able.filter((name) => contenders.includes(name)) : [...usual];
  if (baseline) chosen.push('baseline');
  if (chosen.length === 0) throw new Error(`No contender is left. This suite has ${able.join(', ')}.`);
  return chosen;
}
