/**
 * Dawn polls for finished work on every turn of the event loop, and so keeps a core busy. A software adapter needs
 * that core: on two, frames take nearly twice as long without these naps.
 */

const NAP_MILLISECONDS = 0.25;
let waiters = 0;
let napping = false;
let neverSignalled: Int32Array | undefined;

export async function idleWait<T>(work: Promise<T>): Promise<T> {
  waiters++;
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
  Atomics.wait(neverSignalled, 0, 0, NAP_MILLISECONDS);
  setImmediate(nap);
}
