import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** The bytes of live JavaScript objects and array buffers. Needs `--expose-gc`. */
export async function liveHostBytes(): Promise<number> {
  if (!globalThis.gc) throw new Error('Run this with node --expose-gc, as npm run bench does.');
  // Array buffers are freed a little after the collection that finds them dead.
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await sleep(20);
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export function peakResidentBytes(): number {
  if (process.platform !== 'linux') return 1024 * process.resourceUsage().maxRSS;
  // Linux starts a child's maxRSS at its parent's.
  return 1024 * Number(readFileSync('/proc/self/status', 'utf8').match(/^VmHWM:\s*(\d+)/m)?.[1]);
}
