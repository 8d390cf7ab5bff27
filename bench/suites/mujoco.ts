import { atlasSize } from '../contenders/contender.js';
import { manyview } from '../contenders/manyview.js';
import { firstFrameOf, pictureFrame } from '../contenders/turn.js';
import { type Peer, startPeer } from '../mujoco/peer.js';
import { adapterOf } from '../node/devices.js';
import { createTask, describeScenes, importBuild } from '../node/tasks.js';
import type { Figure } from '../support/figures.js';
import { median, takeTurns, timed } from '../support/measure.js';
import { suiteOptions } from '../support/options.js';
import { percentOff, savePicture } from '../support/pictures.js';
import { progress } from '../support/progress.js';
import { quick, report } from '../support/report.js';

const { rounds = quick ? 1 : 5 } = suiteOptions();
const task = await createTask('humanoids');

// MuJoCo does not encode its colours as sRGB.
const contender = await manyview(await importBuild(), task, { colorSpace: 'passthrough' });
const adapter = adapterOf(contender.renderer.device);
const ours: Peer = {
  description: `manyview, on ${adapter}`,
  async draw(frame) {
    contender.simulate(frame);
    const before = process.cpuUsage();
    const milliseconds = await timed(() => {
      contender.submit();
      return contender.read();
    });
    const { user, system } = process.cpuUsage(before);
    return { milliseconds, processorMilliseconds: (user + system) / 1000, atlas: contender.atlas() };
  },
  close: () => contender.renderer.destroy(),
};

const entrants = [{ kind: 'manyview', name: 'manyview', peer: ours }];
const omissions: string[] = [];
for (const [kind, name] of [
  ['warp', 'MuJoCo Warp'],
  ['opengl', "MuJoCo's own renderer"],
] as const) {
  progress(`starting ${name}`);
  const peer = await startPeer(process.env.MANYVIEW_PYTHON ?? 'python3', kind, task);
  if (typeof peer === 'string') omissions.push(`${name}, which cannot run: ${peer}`);
  else entrants.push({ kind, name, peer });
}

const pictures: Uint8Array[] = [];
for (const { kind, name, peer } of entrants) {
  progress(`warming up ${name}`);
  // The first frame compiles kernels or shaders.
  if (!quick) await peer.draw(0);
  const { atlas } = await peer.draw(pictureFrame);
  savePicture(`mujoco.${kind}`, atlasSize(task), atlas);
  pictures.push(atlas);
}
const samples = await takeTurns(entrants, rounds, ({ name, peer }, round) => {
  progress(`round ${round + 1} of ${rounds}: ${name}`);
  return peer.draw(firstFrameOf(round));
});
for (const { peer } of entrants) peer.close();

const results = entrants.map(({ name, peer: { description } }, index) => ({
  name,
  description,
  milliseconds: median(samples[index].map(({ milliseconds }) => milliseconds)),
  cores: median(samples[index].map((sample) => sample.processorMilliseconds / sample.milliseconds)),
  speed: median(samples[index].map(({ milliseconds }, round) => milliseconds / samples[0][round].milliseconds)),
  off: percentOff(pictures[index], pictures[0]),
}));
report('mujoco', {
  title: `${describeScenes('humanoids', task)}, in Node and in Python, rounds: ${rounds}`,
  adapter,
  table: {
    columns: ['renderer', 'frame ms', 'cores used', "manyview's speed, ×", 'pixels off %'],
    rows: results.map(({ description, milliseconds, cores, speed, off }, index) => [
      description,
      milliseconds,
      cores,
      ...(index === 0 ? [null, null] : [speed, off]),
    ]),
  },
  figures: results.slice(1).flatMap(({ name, speed, off }): Figure[] => [
    { name: `frame speed against ${name}`, value: speed, unit: '×', atLeast: 1 },
    { name: `pixels off against ${name}`, value: off, unit: '%', atMost: 3 },
  ]),
  omissions,
});
