import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Browser } from 'puppeteer-core';

const sampleMilliseconds = 50;

export const canMeasureMemory = process.platform !== 'win32';

/** The most bytes that all of the browser's processes held at once during `work`. */
export async function peakMemory(browser: Browser, work: () => Promise<unknown>): Promise<number> {
  const session = await browser.target().createCDPSession();
  // The page that checked for WebGPU at launch takes a moment to go.
  await sleep(500);
  let peak = 0;
  let working = true;
  async function sample(): Promise<void> {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    // A process may end between being listed and being read.
    const sizes = await Promise.all(processInfo.map(({ id }) => residentKibibytes(id).catch(() => 0)));
    peak = Math.max(peak, 1024 * sizes.reduce((sum, size) => sum + size));
  }
  async function watch(): Promise<void> {
    while (working) await Promise.all([sample(), sleep(sampleMilliseconds)]);
    await sample();
  }
  await Promise.all([
    work().finally(() => {
      working = false;
    }),
    watch(),
  ]);
  return peak;
}

/** On Linux, pages that processes share count once and mapped files, such as the browser's code, not at all. */
async function residentKibibytes(pid: number): Promise<number> {
  if (process.platform !== 'linux') {
    return Number((await promisify(execFile)('ps', ['-o', 'rss=', '-p', String(pid)])).stdout);
  }
  const rollup = await readFile(`/proc/${pid}/smaps_rollup`, 'utf8');
  const field = (name: string): number => Number(rollup.match(new RegExp(`^${name}:\\s*(\\d+)`, 'm'))?.[1] ?? 0);
  return field('Pss') - field('Pss_File');
}
