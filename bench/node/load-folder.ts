// Run in a fresh process: loads every file of a folder, draws them once, and prints a `Load` as JSON.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { mat4 } from 'gl-matrix';
import { timed } from '../support/measure.js';
import { projection } from '../workloads/placement.js';
import { adapterOf } from './devices.js';
import { liveHostBytes, peakResidentBytes } from './memory.js';
import { importBuild } from './tasks.js';

export interface Load {
  milliseconds: number;
  /** Resident, with a renderer that has drawn one small file. */
  idleBytes: number;
  peakBytes: number;
  adapter: string;
}

const [warmUpFolder, measuredFolder] = process.argv.slice(2);
const renderer = await (await importBuild()).createRenderer({ shading: 'lambert' });
renderer.updateCamera(0, projection, mat4.fromTranslation(mat4.create(), [0, 0, -1.5]));

async function loadAndDraw(folder: string): Promise<void> {
  const names = readdirSync(folder).map((name) => join(folder, name));
  const across = Math.ceil(Math.sqrt(names.length));
  renderer.clear(0);
  for (const [index, name] of names.entries()) {
    await renderer.addFile(name, { whole: true, name });
    const [x, y] = [index % across, Math.floor(index / across)].map((cell) => (2 * cell + 1) / across - 1);
    const bake = mat4.fromTranslation(mat4.create(), [x, y, 0]);
    renderer.addMeshHierarchy(0, name, { bake: mat4.scale(bake, bake, [1 / across, 1 / across, 1 / across]) });
  }
  renderer.draw();
  const { color } = await renderer.read();
  if (!color?.some((value, at) => at % 4 < 3 && value > 0)) throw new Error(`Nothing of ${folder} was drawn.`);
}

// A warm-up load pays the one-off costs, which would otherwise hide how time grows.
await loadAndDraw(warmUpFolder);
await liveHostBytes();
const idleBytes = process.memoryUsage.rss();
const milliseconds = await timed(() => loadAndDraw(measuredFolder));
const load: Load = { milliseconds, idleBytes, peakBytes: peakResidentBytes(), adapter: adapterOf(renderer.device) };
console.log(JSON.stringify(load));
renderer.destroy();
