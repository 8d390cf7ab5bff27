import type { ContenderName } from '../page/job.js';
import type { Options } from '../support/options.js';

/** The usual contenders, or else those named and the baseline. The baseline takes part only if one was given. */
export function chooseContenders(usual: ContenderName[], able: ContenderName[], options: Options): ContenderName[] {
  const { contenders, baseline } = options;
  const wanted: ContenderName[] = contenders
    ? [...able.filter((name) => contenders.includes(name)), 'baseline']
    : usual;
  const chosen = wanted.filter((name) => name !== 'baseline' || baseline);
  if (chosen.length === 0) throw new Error(`No contender is left. This suite has ${able.join(', ')}.`);
  return chosen;
}
