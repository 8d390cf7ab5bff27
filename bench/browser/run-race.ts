import type { Browser, Page } from 'puppeteer-core';
import { pictureFrame, type Timing, timeRatio } from '../contenders/turn.js';
import { type ContenderName, isThreeWebgl, type Job } from '../page/job.js';
import { takeTurns } from '../support/measure.js';
import { progress } from '../support/progress.js';
import { quick } from '../support/report.js';
import { adapterOf, openPage, withBrowser } from './pages.js';
import { peakMemory } from './peak-memory.js';
import type { Site } from './site.js';
import { contentionOf } from './standings.js';

export interface Standing {
  name: ContenderName;
  /** One for each round, from the first until the contender left the race. */
  turns: Timing[];
  drawCalls: number;
  triangles: number;
  pixels: Uint8Array;
  peakBytes?: number;
}

export interface Outcome {
  adapter: string;
  standings: Standing[];
  /** manyview's frame time over the baseline's. */
  baselineRatio?: number;
}

type Entrant = Standing & { page: Page };

/** The rounds that everyone runs, after which three.js programs that are clearly not the fastest leave. */
const heatRounds = 2;
/** Telling 10% from noise takes more rounds than telling a factor of two. */
const baselineRoundsFactor = 3;

async function enter(browser: Browser, site: Site, job: Job, name: ContenderName): Promise<Entrant> {
  progress(`warming up ${name}`);
  const page = await openPage(browser, site);
  await page.evaluate((name, job) => window.bench.start(name, job), name, job);
  const first = await page.evaluate((frame) => window.bench.draw(frame, 1), pictureFrame);
  const { base64, ...counts } = await page.evaluate(() => window.bench.picture());
  if (!quick) await page.evaluate((first) => window.bench.warmUp(first), first);
  return { name, page, turns: [], ...counts, pixels: Buffer.from(base64, 'base64') };
}

function turn({ name, page }: Entrant, round: number): Promise<Timing> {
  progress(`round ${round + 1}: ${name}`);
  return page.evaluate((round) => window.bench.turn(round), round);
}

async function runRounds(entrants: Entrant[], from: number, to: number): Promise<void> {
  const turns = await takeTurns(entrants, to, turn, from);
  for (const [index, entrant] of entrants.entries()) entrant.turns.push(...turns[index]);
}

export async function runRace(
  browser: Browser,
  site: Site,
  job: Job,
  names: ContenderName[],
  rounds: number,
): Promise<Outcome> {
  const entrants: Entrant[] = [];
  for (const name of names) entrants.push(await enter(browser, site, job, name));
  const [ours, baseline] = ['manyview', 'baseline'].map((name) => entrants.find((entrant) => entrant.name === name));
  const racers = entrants.filter((entrant) => entrant !== baseline);

  await runRounds(racers, 0, Math.min(heatRounds, rounds));
  const contention = contentionOf(racers);
  const finalists = racers.filter((racer) => !isThreeWebgl(racer.name) || contention.includes(racer));
  await runRounds(finalists, heatRounds, rounds);

  const outcome: Outcome = { adapter: await adapterOf(entrants[0].page), standings: entrants };
  if (ours && baseline) {
    const [ourTurns, baselineTurns] = await takeTurns([ours, baseline], baselineRoundsFactor * rounds, turn);
    baseline.turns = baselineTurns;
    outcome.baselineRatio = timeRatio(ourTurns, baselineTurns);
  }
  return outcome;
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
