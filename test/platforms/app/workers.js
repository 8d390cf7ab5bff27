// Draws in two workers at once, before and after the main thread has taken a device of its own.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { createRenderer } from 'manyview/node';
import { drawCases } from './draw-cases.js';

const draw = () => drawCases(createRenderer, (path) => path);

async function drawInWorker() {
  const worker = new Worker(new URL(import.meta.url));
  const [[pictures]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
  return pictures;
}

if (isMainThread) {
  const first = await Promise.all([drawInWorker(), drawInWorker()]);
  console.log(JSON.stringify([...first, await draw(), await drawInWorker()]));
} else {
  parentPort.postMessage(await draw());
}
