import { median } from '../support/measure.js';
import type { Contender } from './contender.js';

/** Milliseconds a frame. */
export interface Timing {
  frame: number;
  host: number;
}

export interface Turn extends Timing {
  frames: number;
}

/** Long enough for a steady median where a frame takes a millisecond, and one frame where it takes seconds. */
const turnMilliseconds = 400;
const framesPerRound = 1000;

/** Every contender starts a round at the same frame. */
export function takeTurn(contender: Contender, round: number): Promise<Turn> {
  return drawFrames(contender, (round + 1) * framesPerRound, 1, turnMilliseconds);
}

/** Lets the JavaScript engine optimise, which takes some twenty frames while a software adapter has the cores. */
export async function warmUp(contender: Contender): Promise<void> {
  const { frames } = await drawFrames(contender, 0, 1, 6000);
  if (frames < 25) await drawFrames(contender, frames, 1, 9000);
}

export async function drawFrames(
  contender: Contender,
  first: number,
  least: number,
  milliseconds: number,
): Promise<Turn> {
  const timings: Timing[] = [];
  const end = performance.now() + milliseconds;
  while (timings.length < least || (performance.now() < end && timings.length < framesPerRound - 1)) {
    const start = performance.now();
    contender.submit(first + timings.length);
    const host = performance.now() - start;
    await contender.read();
    timings.push({ host, frame: performance.now() - start });
  }
  return { ...medianTiming(timings), frames: timings.length };
}

export function medianTiming(timings: readonly Timing[]): Timing {
  return { frame: median(timings.map(({ frame }) => frame)), host: median(timings.map(({ host }) => host)) };
}
