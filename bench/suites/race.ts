import { chooseContenders } from '../browser/entrants.js';
import { withBrowser } from '../browser/pages.js';
import { canMeasureMemory } from '../browser/peak-memory.js';
import { races } from '../browser/races.js';
import { peakBytesOf, runRace, type Standing } from '../browser/run-race.js';
import { openSite } from '../browser/site.js';
import { fastestThree } from '../browser/standings.js';
import { atlasSize, describeQuality, sceneCountOf } from '../contenders/contender.js';
import { medianTiming, timeRatio } from '../contenders/turn.js';
import { contenderNames, type Job } from '../page/job.js';
import { baselineFigure, type Figure, type HeadToHead, type Table } from '../support/figures.js';
import { suiteOptions } from '../support/options.js';
import { percentOff, savePicture } from '../support/pictures.js';
import { quick, report } from '../support/report.js';
import { loadWorkload, tileCountOf, workloadsNote } from '../support/workloads.js';

const options = suiteOptions();
const race = races[options.suite];
// The ambient share of pbr is a line of GLSL, which WebGPURenderer cannot take.
const able = contenderNames.filter((name) => name !== 'three-webgpu' || race.quality.shading !== 'pbr');
const names = chooseContenders(['manyview', ...race.rivals], able, options);
const rounds = options.rounds ?? (quick ? 1 : 5);

function tabulate(standings: Standing[], reference?: Standing): Table {
  return {
    columns: ['contender', 'turns', 'frame ms', 'spread %', 'host ms', 'calls', 'triangles', 'pixels off %', 'peak MB'],
    rows: standings.map(({ name, turns, drawCalls, triangles, pixels, peakBytes }) => {
      const { frame, host } = medianTiming(turns);
      const frames = turns.map((turn) => turn.frame);
      const spread = (100 * (Math.max(...frames) - Math.min(...frames))) / frame;
      const off =
        reference && name !== reference.name && name !== 'floor' ? percentOff(pixels, reference.pixels) : null;
      return [name, turns.length, frame, spread, host, drawCalls, triangles, off, peakBytes ? peakBytes / 1e6 : null];
    }),
  };
}

function compare(ours: Standing, rival: Standing): HeadToHead {
  const value = timeRatio(rival.turns, ours.turns);
  return {
    rival: rival.name,
    frameMilliseconds: [ours, rival].map(({ turns }) => medianTiming(turns).frame),
    speed: { name: `frame speed against ${rival.name}`, value, unit: '×', atLeast: race.speedAtLeast },
    hostSpeed: timeRatio(rival.turns, ours.turns, 'host'),
    percentOff: percentOff(ours.pixels, rival.pixels),
    peakBytes: ours.peakBytes && rival.peakBytes ? [ours.peakBytes, rival.peakBytes] : undefined,
  };
}

function figuresOf({ rival, speed, hostSpeed, percentOff, peakBytes }: HeadToHead): Figure[] {
  const figures: Figure[] = [
    speed,
    { name: `host speed against ${rival}`, value: hostSpeed, unit: '×' },
    { name: `pixels off against ${rival}`, value: percentOff, unit: '%', atMost: race.percentOff ?? 3 },
  ];
  if (!peakBytes) return figures;
  return [
    ...figures,
    { name: `peak memory against ${rival}`, value: peakBytes[0] / peakBytes[1], unit: '×', atMost: 1 },
  ];
}

const workload = await loadWorkload(race.workload);
const site = await openSite(options.baseline);
const job: Job = { ...race.quality, workload: race.workload, tileCount: tileCountOf(workload), folders: site.folders };
const { adapter, standings, baselineRatio } = await withBrowser((browser) =>
  runRace(browser, site, job, names, rounds),
);
const ours = standings.find(({ name }) => name === 'manyview');
const rival = fastestThree(standings);
for (const standing of standings) {
  const { name, pixels } = standing;
  if (name !== 'floor') savePicture(`${options.suite}.${name}`, atlasSize({ ...job, workload }), pixels);
  const isWeighed = options.contenders || standing === ours || standing === rival;
  if (isWeighed && options.memory && canMeasureMemory) standing.peakBytes = await peakBytesOf(site, job, name);
}
site.close();

const headToHead = ours && rival && compare(ours, rival);
const scenes = `${sceneCountOf(job)} scenes of ${workload.tileSize.join('×')}`;
report(options.suite, {
  title: `${scenes}${race.workload === 'building' ? '' : workloadsNote}, ${describeQuality(job)}, rounds: ${rounds}`,
  adapter,
  table: tabulate(standings, rival),
  figures: [
    ...(headToHead ? figuresOf(headToHead) : []),
    ...(baselineRatio === undefined ? [] : [baselineFigure('frame time', baselineRatio)]),
  ],
  headToHead,
});
