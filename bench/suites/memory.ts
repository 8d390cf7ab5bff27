import type { Renderer } from 'manyview';
import { sceneCountOf } from '../contenders/contender.js';
import { manyview } from '../contenders/manyview.js';
import { createSimulation } from '../contenders/simulation.js';
import { drawFrames } from '../contenders/turn.js';
import { adapterOf } from '../node/devices.js';
import { liveHostBytes } from '../node/memory.js';
import { createTask, importBuild } from '../node/tasks.js';
import { progress } from '../support/progress.js';
import { quick, report } from '../support/report.js';
import { workloadsNote } from '../support/workloads.js';

type Step = (renderer: Renderer) => unknown;

interface Bytes {
  host: number;
  gpu: number;
}

const library = await importBuild();
const task = await createTask('swarm');
const { workload } = task;
// The workload keeps the objects of a scene that it has placed, which must not count as the renderer's memory.
createSimulation(task);
let adapter: string | undefined;

/** What stays held after `work`, each side of it with a frame drawn, so that buffers made late count too. */
async function bytesAddedBy(sceneCount: number, prepare: Step, work: Step): Promise<Bytes> {
  const renderer = await library.createRenderer({ sceneCount, tileSize: workload.tileSize, shading: 'lambert' });
  adapter = adapterOf(renderer.device);
  const view = new Float32Array(16);
  for (let scene = 0; scene < sceneCount; scene++) {
    workload.view(scene, 0, view);
    renderer.updateCamera(scene, workload.projection, view);
  }
  async function heldAfter(step: Step): Promise<Bytes> {
    await step(renderer);
    renderer.draw();
    await renderer.device.queue.onSubmittedWorkDone();
    return { host: await liveHostBytes(), gpu: renderer.stats().gpuBytes };
  }
  const before = await heldAfter(prepare);
  const after = await heldAfter(work);
  renderer.destroy();
  return { host: after.host - before.host, gpu: after.gpu - before.gpu };
}

async function addAssets(renderer: Renderer): Promise<void> {
  for (const [name, { file }] of Object.entries(workload.assets)) await renderer.addFile(file, { whole: true, name });
}

/** Where swarm puts them: in view, so that what drawing them takes is counted. */
function addInstances(renderer: Renderer, each: number): void {
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    const objects = workload.objects(scene);
    const matrices = new Float32Array(16 * objects.length);
    for (let instance = 0; instance < each; instance++) {
      const index = instance % objects.length;
      workload.place(scene, instance, matrices);
      const node = renderer.addMeshHierarchy(scene, objects[index].asset);
      renderer.setTransformation(scene, node, matrices.subarray(16 * index, 16 * index + 16));
    }
  }
}

async function gpuBytesOfSwarm(shadows: boolean): Promise<number> {
  const swarm = await manyview(library, { ...task, shading: 'pbr', shadows });
  await drawFrames(swarm, 0);
  const { gpuBytes } = swarm.renderer.stats();
  swarm.renderer.destroy();
  return gpuBytes;
}

const sceneCount = sceneCountOf(task);
const manyScenes = 4 * sceneCount;
const nothing = (): void => {};
const total = ({ host, gpu }: Bytes): number => host + gpu;

progress('assets');
// The first pass loads and compiles code, which is no asset's memory.
await bytesAddedBy(1, addAssets, (renderer) => addInstances(renderer, 8));
const inOne = await bytesAddedBy(1, nothing, addAssets);
const inMany = await bytesAddedBy(manyScenes, nothing, addAssets);

const instanceRows = [];
for (const each of quick ? [8] : [8, 100]) {
  progress(`${each} instances a scene`);
  const { host, gpu } = await bytesAddedBy(sceneCount, addAssets, (renderer) => addInstances(renderer, each));
  instanceRows.push({
    name: `an instance, at ${each} a scene`,
    host: host / each / sceneCount,
    gpu: gpu / each / sceneCount,
  });
}

progress('shadows');
const shadowBytes = ((await gpuBytesOfSwarm(true)) - (await gpuBytesOfSwarm(false))) / sceneCount;

report('memory', {
  title: `bytes held for the workloads' assets, and in ${sceneCount} swarm scenes${workloadsNote}`,
  adapter,
  table: {
    columns: ['held for', 'host bytes', 'GPU bytes'],
    rows: [
      ['assets, with 1 scene', inOne.host, inOne.gpu],
      [`assets, with ${manyScenes} scenes`, inMany.host, inMany.gpu],
      ...instanceRows.map(({ name, host, gpu }) => [name, host, gpu]),
    ],
  },
  figures: [
    { name: `assets on the GPU, ${manyScenes} scenes against 1`, value: inMany.gpu / inOne.gpu, unit: '×', atMost: 1 },
    // The size of the JavaScript heap wanders by some tens of kilobytes.
    {
      name: `assets in all, ${manyScenes} scenes against 1`,
      value: total(inMany) / total(inOne),
      unit: '×',
      atMost: 1.02,
    },
    ...instanceRows.map((row) => ({ name: row.name, value: total(row), unit: 'bytes', atMost: 1024 })),
    { name: `shadows on the GPU, a scene of ${workload.tileSize.join('×')}`, value: shadowBytes, unit: 'bytes' },
  ],
});
