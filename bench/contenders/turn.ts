import { median } from '../support/measure.js';
import type { Contender } from './contender.js';

/** Milliseconds a frame. */
export interface Timing {
  frame: number;
  host: number;
}

export type Drawing = Pick<Contender, 'simulate' | 'submit' | 'read'>;

/** The frame whose picture is compared. Not 0, where a contender that moved nothing would look right. */
export const pictureFrame = 7;

/** Long enough for a steady median where a frame takes a millisecond, and one frame where it takes seconds. */
const turnMilliseconds = 400;
const framesPerRound = 1000;

export function firstFrameOf(round: number): number {
  return (round + 1) * framesPerRound;
}

/** Every contender starts a round at the same frame. */
export function takeTurn(contender: Drawing, round: number): Promise<Timing> {
  return drawFrames(contender, firstFrameOf(round), 1, turnMilliseconds);
}

/**
 * After the first frame, draws turns until times settle: for 1.5 s at the least, and until a turn is not 5%
 * faster than all before it. Each turn starts at the same frame, so that a change of view cannot pass for settling.
 */
export async function warmUp(contender: Drawing, firstFrame: Timing): Promise<void> {
  const earliestEnd = performance.now() + 1500;
  let best = firstFrame.frame;
  for (let settled = false; !settled || performance.now() < earliestEnd; ) {
    const { frame } = await drawFrames(contender, pictureFrame, 1, turnMilliseconds);
    settled = frame >= 0.95 * best;
    best = Math.min(best, frame);
  }
}

/** The medians of at least `least` frames, and of as many more as begin within `milliseconds`. */
export async function drawFrames(contender: Drawing, first: number, least = 1, milliseconds = 0): Promise<Timing> {
  const timings: Timing[] = [];
  const end = performance.now() + milliseconds;
  while (timings.length < least || (performance.now() < end && timings.length < framesPerRound)) {
    contender.simulate(first + timings.length);
    const start = performance.now();
    contender.submit();
    const host = performance.now() - start;
    await contender.read();
    timings.push({ host, frame: performance.now() - start });
  }
  return medianTiming(timings);
}

export function medianTiming(timings: readonly Timing[]): Timing {
  return { frame: median(timings.map(({ frame }) => frame)), host: median(timings.map(({ host }) => host)) };
}

/**
 * How many times as long `turns` took as `reference`: the median over the rounds that both ran. Turns of one round
 * show the same views and lie close in time, so their ratio is steadier than either.
 */
export function timeRatio(turns: readonly Timing[], reference: readonly Timing[], key: keyof Timing = 'frame'): number {
  return median(turns.slice(0, reference.length).map((turn, round) => turn[key] / reference[round][key]));
}
