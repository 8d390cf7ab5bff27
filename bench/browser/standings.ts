import { medianTiming, type Timing } from '../contenders/turn.js';
import { isThreeWebgl } from '../page/job.js';

interface Runner {
  name: string;
  turns: Timing[];
}

/** The three.js WebGL programs that may yet prove fastest: those whose best turn is within 15% of the best of all. */
export function contentionOf<T extends Runner>(runners: T[]): T[] {
  const programs = runners.filter(({ name }) => isThreeWebgl(name));
  const bestTurn = ({ turns }: Runner): number => Math.min(...turns.map(({ frame }) => frame));
  const lead = Math.min(...programs.map(bestTurn));
  return programs.filter((program) => bestTurn(program) <= 1.15 * lead);
}

/** The three.js WebGL program with the least median frame time, of those that ran every round. */
export function fastestThree<T extends Runner>(runners: T[]): T | undefined {
  const frameTime = ({ turns }: Runner): number => medianTiming(turns).frame;
  return runners
    .filter(({ name }) => isThreeWebgl(name))
    .sort((a, b) => b.turns.length - a.turns.length || frameTime(a) - frameTime(b))[0];
}
