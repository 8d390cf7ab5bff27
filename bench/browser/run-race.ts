import type { Browser } from 'puppeteer-core';
import { medianTiming, type Timing } from '../contenders/turn.js';
import type { ContenderName, Job } from '../page/job.js';
import { median, takeTurns } from '../support/measure.js';
import { progress } from '../support/progress.js';
import { quick } from '../support/report.js';
import { adapterOf, openPage, threadClock, withBrowser } from './pages.js';
import { peakMemory } from './peak-memory.js';
import type { Site } from './site.js';

export interface Standing extends Timing {
  name: ContenderName;
  /** Of frame time: the slowest turn less the fastest, as a percentage of the median. */
  spread: number;
  /** Milliseconds a frame that the page's thread computed, readback included. */
  thread: number;
  drawCalls: number;
  triangles: number;
  pixels: Uint8Array;
  peakBytes?: number;
}

export interface Outcome {
  adapter: string;
  standings: Standing[];
}

// Not frame 0, where a contender that moved nothing would look right.
const pictureFrame = 7;

export async function runRace(
  browser: Browser,
  site: Site,
  job: Job,
  names: ContenderName[],
  rounds: number,
): Promise<Outcome> {
  const entrants = [];
  for (const name of names) {
    progress(`warming up ${name}`);
    const page = await openPage(browser, site);
    await page.evaluate((name, job) => window.bench.start(name, job), name, job);
    await page.evaluate((frame) => window.bench.draw(frame, 1), pictureFrame);
    const { base64, ...counts } = await page.evaluate(() => window.bench.picture());
    if (!quick) await page.evaluate(() => window.bench.warmUp());
    entrants.push({ name, page, clock: await threadClock(page), counts, pixels: Buffer.from(base64, 'base64') });
  }

  const turns = await takeTurns(entrants, rounds, async ({ name, page, clock }, round) => {
    progress(`round ${round + 1} of ${rounds}: ${name}`);
    const before = await clock();
    const turn = await page.evaluate((round) => window.bench.turn(round), round);
    return { ...turn, thread: ((await clock()) - before) / turn.frames };
  });

  const standings = entrants.map(({ name, counts, pixels }, index) => {
    const timing = medianTiming(turns[index]);
    const frames = turns[index].map(({ frame }) => frame);
    const spread = (100 * (Math.max(...frames) - Math.min(...frames))) / timing.frame;
    return { name, ...timing, spread, thread: median(turns[index].map(({ thread }) => thread)), ...counts, pixels };
  });
  return { adapter: await adapterOf(entrants[0].page), standings };
}

/** In a browser that does nothing else: from an empty page, through loading, to the end of a few frames. */
export function peakBytesOf(site: Site, job: Job, name: ContenderName): Promise<number> {
  progress(`peak memory of ${name}`);
  return withBrowser(async (browser) => {
    const page = await openPage(browser, site);
    return peakMemory(browser, async () => {
      await page.evaluate((name, job) => window.bench.start(name, job), name, job);
      await page.evaluate((count) => window.bench.draw(0, count), quick ? 1 : 3);
    });
  });
}
