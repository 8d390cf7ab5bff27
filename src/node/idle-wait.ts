/**
 * Dawn polls for finished work on every turn of the event loop, and so keeps a core busy while a GPU draws. A short nap
 * in each turn leaves that core to the simulation or to a software adapter, which on two cores nearly halves a frame.
 */

/** A nap is this share of the wait so far, so that it lengthens a short frame by no more than a long one. */
const NAP_SHARE = 1 / 16;
/** A nap blocks the thread, so timers and I/O are late by up to this much. */
const LONGEST_NAP_MILLISECONDS = 0.5;

let waiters = 0;
let latestStart = 0;
let napping = false;
let neverSignalled: Int32Array | undefined;

export async function idleWait<T>(work: Promise<T>): Promise<T> {
  waiters++;
  latestStart = performance.now();
  if (!napping) setImmediate(nap);
  napping = true;
  try {
    return await work;
  } finally {
    waiters--;
  }
}

function nap(): void {
  napping = waiters > 0;
  if (!napping) return;
  neverSignalled ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(neverSignalled, 0, 0, Math.min((performance.now() - latestStart) * NAP_SHARE, LONGEST_NAP_MILLISECONDS));
  setImmediate(nap);
}
