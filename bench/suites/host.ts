import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Appearance } from 'manyview';
import { sceneCountOf } from '../contenders/contender.js';
import { type Manyview, manyview } from '../contenders/manyview.js';
import { drawFrames, medianTiming, pictureFrame, timeRatio } from '../contenders/turn.js';
import { nullDevice } from '../node/devices.js';
import { createTask, describeScenes, importBuild, timeInTurns } from '../node/tasks.js';
import { baselineFigure, type Figure } from '../support/figures.js';
import { suiteOptions } from '../support/options.js';
import { root } from '../support/paths.js';
import { report } from '../support/report.js';
import { hash } from '../workloads/placement.js';

interface Variant {
  name: string;
  multiDraw?: boolean;
  checkout?: string;
  /** Gives every instance an appearance of its own. */
  randomise?(scene: number, node: number): Appearance;
}

const options = suiteOptions();
const task = await createTask('swarm');
const textureFolder = join(root, 'assets/textures');
const textures = readdirSync(textureFolder);

const variants: Variant[] = [
  { name: 'plain instances' },
  { name: 'plain instances with multi-draw', multiDraw: true },
  {
    name: 'tinted instances',
    randomise: (scene, node) => ({ tint: [hash(scene, node, 0), hash(scene, node, 1), hash(scene, node, 2), 1] }),
  },
  {
    name: 'retextured instances',
    randomise: (scene, node) => ({ texture: textures[Math.floor(hash(scene, node, 0) * textures.length)] }),
  },
  ...(options.baseline ? [{ name: 'baseline', checkout: options.baseline }] : []),
];

const entrants: (Variant & { contender: Manyview })[] = [];
const omissions: string[] = [];
for (const variant of variants) {
  const { name, multiDraw = false, checkout, randomise } = variant;
  const device = await nullDevice(multiDraw);
  if (!device) {
    omissions.push(`${name}, which this null backend does not offer.`);
    continue;
  }
  const contender = await manyview(await importBuild(checkout), task, { device });
  // There are no pixels to read. Waiting for the queue keeps frames from piling up.
  contender.read = () => device.queue.onSubmittedWorkDone();
  entrants.push({ ...variant, contender });
  if (!randomise) continue;
  const { renderer } = contender;
  for (const texture of textures) await renderer.addTexture(texture, join(textureFolder, texture));
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    for (const node of task.workload.objects(scene).keys()) renderer.setAppearance(scene, node, randomise(scene, node));
  }
}

const contenders = entrants.map(({ contender }) => contender);
const turns = await timeInTurns(contenders, options.rounds);
// Every contender draws the same frame last, so that their counts can be compared.
for (const contender of contenders) await drawFrames(contender, pictureFrame);
const hostTimes = turns.map((each) => medianTiming(each).host);
const rates = hostTimes.map((milliseconds) => (1000 * sceneCountOf(task)) / milliseconds);

report('host', {
  title: `updating and submitting ${describeScenes('swarm', task)} in Node`,
  adapter: "Dawn's null backend, which validates and draws nothing",
  table: {
    columns: ['variant', 'host ms', 'scenes/s', 'draw calls', 'triangles'],
    rows: entrants.map(({ name, contender }, index) => {
      const { drawCalls, triangles } = contender.counts();
      return [name, hostTimes[index], rates[index], drawCalls, triangles];
    }),
  },
  figures: entrants.map(({ name, checkout, randomise }, index): Figure => {
    if (checkout) return baselineFigure('host time', timeRatio(turns[0], turns[index], 'host'));
    if (!randomise)
      return { name: `rate of the host alone, ${name}`, value: rates[index], unit: 'scenes/s', atLeast: 200_000 };
    const value = timeRatio(turns[index], turns[0], 'host');
    return { name: `host time, ${name} against plain ones`, value, unit: '×', atMost: 1.3 };
  }),
  omissions,
});
// Node never ends by itself while it holds an instance of Dawn.
process.exit();
